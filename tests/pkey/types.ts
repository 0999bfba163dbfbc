// Compiled, never run: the options of each call follow from the key's type.
import {
  checkKey,
  checkParameters,
  checkPublicKey,
  createKeyContext,
  decrypt,
  derive,
  ed25519,
  encrypt,
  exportKey,
  generateKey,
  generateParameters,
  importKey,
  type MacKey,
  type PrivateKey,
  providerOf,
  type PublicKey,
  sign,
  verify,
  verifyRecover,
} from "../../pkey/mod.ts";

export async function optionsFollowTheKey(data: Uint8Array): Promise<unknown[]> {
  const rsa: PrivateKey<"RSA"> = await generateKey("RSA", { bits: 3072 });
  const ec: PrivateKey<"EC"> = await generateKey(
    await generateParameters("EC", { curve: "P-256" }),
  );
  const mac: MacKey<"SipHash"> = await generateKey("SipHash");
  const open: PublicKey<"Ed25519"> = await ed25519.importKey(data, { format: "raw" });
  const unknown = await importKey(data, { private: true });
  const bits: number | undefined = createKeyContext("RSA").get("bits");
  return [
    bits,
    new Blob([await sign(rsa, data, { padding: "pss", saltLength: "digest" })]),
    sign(unknown, data, { digest: "sha384" }),
    sign(mac, data, { size: 8 }),
    verify(open, data, data, { instance: "Ed25519ph" }),
    derive(ec, unknown, { controls: ["ecdh_cofactor_mode:1"] }),
    // @ts-expect-error: EC has no padding.
    sign(ec, data, { padding: "pss" }),
    // @ts-expect-error: Ed25519 has no digest.
    verify(open, data, data, { digest: "sha256" }),
    // @ts-expect-error: SipHash has no digest.
    sign(mac, data, { digest: "sha256" }),
    // @ts-expect-error: PSS does not encrypt.
    encrypt(rsa, data, { padding: "pss" }),
    // @ts-expect-error: RSA has no curve.
    generateKey("RSA", { curve: "P-256" }),
    // @ts-expect-error: neither has its context.
    createKeyContext("RSA").set({ curve: "P-256" }),
  ];
}

export async function importedKeysNeedNoCast(pem: string, data: Uint8Array): Promise<unknown[]> {
  const key = await importKey(pem);
  const rsa = await importKey(pem, { type: "RSA" });
  const ec: PrivateKey<"EC"> = await generateKey(await importKey(pem, { type: "EC" }));
  const generated: PrivateKey = await generateKey(key);
  return [
    verify(key, await sign(key, data), data),
    verify(key, await sign(key, data, { digest: "sha384" }), data, { digest: "sha384" }),
    decrypt(key, await encrypt(key, data, { padding: "oaep" })),
    verifyRecover(rsa, await sign(rsa, data, { padding: "x931" })),
    derive(key, key),
    providerOf(key, "sign"),
    checkKey(key),
    checkPublicKey(key),
    checkParameters(key),
    checkKey(ec, { check: (pair) => pair.publicKey.type satisfies "EC" }),
    createKeyContext(key).generate(),
    exportKey(key, { format: "pem" }),
    generated.publicKey.equals(key),
    ed25519.importKey(pem).then((key) => sign(key, data)),
    // @ts-expect-error: the type still decides the options.
    sign(rsa, data, { encoding: "der" }),
  ];
}

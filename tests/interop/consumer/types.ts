// Compiled, never run, in a project that has installed sealkit and has no Node types.
import * as sealkit from "sealkit";

const key = sealkit.generateSecretKey();
const bytes = new Uint8Array(12);
const aead = await sealkit.aes256Gcm.importKey(key);
const [rsa, x25519] = [
  await sealkit.rsa.generateKey(),
  await sealkit.generateKey("X25519"),
] as const;
const file = await sealkit.openSeekable(key, new Blob([]));

// Results pass to the platform with no cast.
for (
  const result of [
    key,
    await sealkit.seal(key, bytes),
    await sealkit.open(key, bytes),
    await file.read(0, 1),
    await sealkit.sealAge(sealkit.recipient(x25519.publicKey), bytes),
    await sealkit.openAge(sealkit.identity(x25519), bytes),
    await aead.encrypt(bytes),
    await aead.open(bytes, bytes),
    await sealkit.hkdf({ digest: "sha256", key, length: 32 }),
    await sealkit.getKdf("HKDF").createContext().derive(32),
    await sealkit.sign(rsa, bytes),
    await sealkit.decrypt(rsa, bytes),
    await sealkit.derive(x25519, x25519.publicKey),
    await sealkit.exportKey(rsa, { format: "der" }),
  ]
) {
  new Blob([result]);
  new Response(result);
  await crypto.subtle.digest("SHA-256", result);
}
new Response(file.stream());
new Response(new Blob([]).stream().pipeThrough(new sealkit.SealStream(key)));
new Blob([]).stream().pipeThrough(new sealkit.OpenStream(key))
  .pipeThrough(new DecompressionStream("gzip"));
new Blob([]).stream().pipeThrough(new CompressionStream("gzip"))
  .pipeThrough(new sealkit.SealStream(key));

// Any Uint8Array goes in.
await sealkit.seal(key, new Uint8Array(new SharedArrayBuffer(1)));

// @ts-expect-error: the same check fails for bytes that may be shared, so it is not vacuous.
new Blob([bytes as Uint8Array]);
// @ts-expect-error: a mistyped option
await sealkit.seal(key, bytes, { contxt: "a" });
// @ts-expect-error: a number is not data
await sealkit.seal(key, 1);

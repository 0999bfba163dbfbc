// Every operation on a key that is imported already, beside the runtime's own call, or noble's where
// the runtime has none.
// SEALKIT_BENCH_ONLY=TEXT runs only the rows whose title holds TEXT.
// noble comes from the package's own folder, because the peers in bench/ bring other versions.
import { poly1305 } from "../node_modules/@noble/ciphers/_poly1305.js";
import { cmac } from "../node_modules/@noble/ciphers/aes.js";
import { ed448, x448 } from "../node_modules/@noble/curves/ed448.js";
import { ml_kem768_x25519 } from "../node_modules/@noble/post-quantum/hybrid.js";
import crypto from "node:crypto";
import process from "node:process";
import { getCurve } from "../pkey/ec/curves.ts";
import { decapsulate, encapsulate } from "../pkey/mod.ts";
import * as pkey from "../pkey/mod.ts";
import { compare, ratio } from "./harness.ts";

type Call = () => unknown;

const message = crypto.getRandomValues(new Uint8Array(256));
const wanted = (title: string) => title.includes(process.env.SEALKIT_BENCH_ONLY ?? "");
const raw = (key) => pkey.exportKey(key, { format: "raw" });

/** Measures `ours` beside the first of `rivals` that works here; `false` counts as not working. */
async function row(title: string, ours: Call, rivals: Record<string, Call | undefined> = {}) {
  if (!wanted(title)) return;
  const rival = Object.entries(rivals).find(([, call]) => {
    try {
      return call && call() !== false;
    } catch {
      return false;
    }
  });
  await ours();
  const contenders = { sealkit: ours, ...rival && { [rival[0]]: rival[1] } };
  const times = await compare(title, contenders, { rounds: 11, slice: 40 });
  if (rival) {
    ratio(`time beside ${rival[0]}`, times.sealkit / times[rival[0]], { atMost: 1.2 });
  }
}

/** The key as `node:crypto` imports it, where it can. */
async function nativeOf(key) {
  const pem = await pkey.exportKey(key);
  try {
    const privateKey = crypto.createPrivateKey(pem);
    return { privateKey, publicKey: crypto.createPublicKey(privateKey) };
  } catch {
    return {};
  }
}

async function signatures(name: string, key, digest, { options, native, noble } = {}) {
  const { privateKey, publicKey } = await nativeOf(key);
  const signature = await pkey.sign(key, message, options);
  const [signer, verifier] = [privateKey, publicKey].map((key) =>
    native ? { key, ...native } : key
  );
  const [secret, point] = noble ? [await raw(key), await raw(key.publicKey)] : [];
  await row(`${name} sign`, () => pkey.sign(key, message, options), {
    "node:crypto": () => crypto.sign(digest, message, signer),
    noble: noble && (() => noble.sign(message, secret)),
  });
  const nobleSignature = noble?.sign(message, secret);
  const open = key.publicKey;
  await row(
    `${name} verify`,
    () => pkey.verify(open, signature, message, options),
    {
      "node:crypto": () => crypto.verify(digest, message, verifier, signature),
      noble: noble && (() => noble.verify(nobleSignature, message, point)),
    },
  );
}

async function agreement(name: string, key, peer, noble?) {
  const pair = {
    ...await nativeOf(key),
    publicKey: (await nativeOf(peer)).publicKey,
  };
  const [secret, point] = noble ? [await raw(key), await raw(peer.publicKey)] : [];
  await row(`${name} derive`, () => pkey.derive(key, peer.publicKey), {
    "node:crypto": () => crypto.diffieHellman(pair),
    noble: noble && (() => noble.getSharedSecret(secret, point)),
  });
}

async function rsa() {
  const key = await pkey.generateKey("RSA");
  const { privateKey, publicKey } = await nativeOf(key);
  await signatures("RSA-2048 PKCS#1", key, "sha256");
  await signatures("RSA-2048 PSS", key, "sha256", {
    options: { padding: "pss", saltLength: 32 },
    native: { padding: crypto.constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 },
  });
  const signature = await pkey.sign(key, message);
  await row(
    "RSA-2048 verifyRecover",
    () => pkey.verifyRecover(key, signature),
    {
      "node:crypto": () => crypto.publicDecrypt(publicKey, signature),
    },
  );
  const secret = message.slice(0, 32);
  const ciphertext = await pkey.encrypt(key, secret);
  await row("RSA-2048 OAEP encrypt", () => pkey.encrypt(key, secret), {
    "node:crypto": () => crypto.publicEncrypt(publicKey, secret),
  });
  await row("RSA-2048 OAEP decrypt", () => pkey.decrypt(key, ciphertext), {
    "node:crypto": () => crypto.privateDecrypt(privateKey, ciphertext),
  });
}

async function curves() {
  const digests = {
    "P-224": "sha224",
    "P-256": "sha256",
    "P-384": "sha384",
    "P-521": "sha512",
    secp256k1: "sha256",
    brainpoolP256r1: "sha256",
    brainpoolP384r1: "sha384",
    brainpoolP512r1: "sha512",
  };
  for (const [curve, digest] of Object.entries(digests)) {
    const key = await pkey.generateKey("EC", { curve });
    const noble = getCurve(curve).noble();
    await signatures(curve, key, digest, { options: { digest }, noble });
    await agreement(curve, key, await pkey.generateKey(key), noble);
  }
  await signatures("Ed25519", await pkey.generateKey("Ed25519"), null);
  await signatures("Ed448", await pkey.generateKey("Ed448"), null, { noble: ed448 });
  await agreement("X25519", await pkey.generateKey("X25519"), await pkey.generateKey("X25519"));
  await agreement("X448", await pkey.generateKey("X448"), await pkey.generateKey("X448"), x448);

  const sm2 = await pkey.generateKey("SM2");
  const ciphertext = await pkey.encrypt(sm2, message);
  await signatures("SM2", sm2, "sm3");
  await row("SM2 encrypt", () => pkey.encrypt(sm2, message));
  await row("SM2 decrypt", () => pkey.decrypt(sm2, ciphertext));
}

async function hybrid() {
  const key = await pkey.generateKey("MLKEM768-X25519");
  const [seed, point] = [await raw(key), await raw(key.publicKey)];
  const { ciphertext } = await encapsulate(key);
  await row("MLKEM768-X25519 encapsulate", () => encapsulate(key), {
    noble: () => ml_kem768_x25519.encapsulate(point),
  });
  await row("MLKEM768-X25519 decapsulate", () => decapsulate(key, ciphertext), {
    noble: () => ml_kem768_x25519.decapsulate(ciphertext, seed),
  });
}

async function macs() {
  const secret = message.slice(0, 32);
  for (const [size, data] of [["256 B", message], ["16 KiB", new Uint8Array(16384)]] as const) {
    const rivals = {
      HMAC: {
        "node:crypto": () => crypto.createHmac("sha256", secret).update(data).digest(),
      },
      CMAC: { noble: () => cmac(data, secret) },
      Poly1305: { noble: () => poly1305(data, secret) },
      SipHash: {},
    };
    for (const [type, rival] of Object.entries(rivals)) {
      const key = await pkey.generateKey(type, type === "SipHash" ? {} : { key: secret });
      await row(`${type} of ${size}`, () => pkey.sign(key, data), rival);
    }
  }
}

await rsa();
await signatures("DSA-2048", await pkey.generateKey("DSA"), "sha256");
const dh = await pkey.generateKey("DH", { group: "ffdhe2048" });
await agreement("DH ffdhe2048", dh, await pkey.generateKey(dh));
await curves();
await hybrid();
await macs();

// The jobs that are one call each way: under a passphrase, of 200 bytes, and of 64 MiB.
import { type Bytes, randomBytes } from "../../internal/bytes.ts";
import { generateSecretKey, open, passphrase, seal } from "../../stream/mod.ts";
import { type Calls, type Contender, type Job, roundTrip } from "./contender.ts";

const PASSWORD = "correct horse battery staple";
const [SMALL, LARGE] = [200, 64 * 2 ** 20];

function sealkit(size: number, makeKey: () => Parameters<typeof seal & typeof open>[0]): Contender {
  return {
    role: "ours",
    prepare(): Promise<Calls> {
      const [key, data] = [makeKey(), randomBytes(size)];
      return roundTrip(data, () => seal(key as Bytes, data), (sealed) => open(key, sealed));
    },
  };
}

/** A peer that only stretches the passphrase, which is the same work in both directions. */
function stretching(load: () => Promise<(salt: Bytes) => unknown>): Contender {
  return {
    role: "peer",
    needs: "wasm",
    async prepare(): Promise<Calls> {
      const [stretch, salt] = [await load(), randomBytes(16)];
      return { seal: () => stretch(salt), open: () => stretch(salt) };
    },
  };
}

export const PASSPHRASE: Job = {
  rounds: 9,
  warmUp: 0,
  slice: 0,
  contenders: {
    "sealkit": sealkit(SMALL, () => passphrase(PASSWORD)),
    "libsodium-wrappers-sumo": stretching(async () => {
      const { default: sodium } = await import("libsodium-wrappers-sumo");
      await sodium.ready;
      return (salt) =>
        sodium.crypto_pwhash(32, PASSWORD, salt, 3, 2 ** 26, sodium.crypto_pwhash_ALG_ARGON2ID13);
    }),
    "hash-wasm": stretching(async () => {
      const { argon2id } = await import("hash-wasm");
      const cost = { memorySize: 65536, iterations: 3, parallelism: 4, hashLength: 32 };
      return (salt) => argon2id({ password: PASSWORD, salt, ...cost, outputType: "binary" });
    }),
  },
};

/** jose at its best: with a key that is imported once. */
async function jose(): Promise<Calls> {
  const { CompactEncrypt, compactDecrypt, generateSecret } = await import("jose");
  const [key, data] = [await generateSecret("A256GCMKW"), randomBytes(SMALL)];
  const header = { alg: "A256GCMKW", enc: "A256GCM" };
  return roundTrip(
    data,
    () => new CompactEncrypt(data).setProtectedHeader(header).encrypt(key),
    async (token) => (await compactDecrypt(token, key)).plaintext,
  );
}

export const SMALL_MESSAGE: Job = {
  rounds: 7,
  warmUp: 40,
  slice: 80,
  contenders: {
    "sealkit": sealkit(SMALL, generateSecretKey),
    "jose": { role: "peer", prepare: jose },
  },
};

async function oneSubtleCall(): Promise<Calls> {
  const { subtle } = crypto;
  const key = await subtle.importKey("raw", randomBytes(32), "AES-GCM", false, [
    "encrypt",
    "decrypt",
  ]);
  const [algorithm, data] = [{ name: "AES-GCM", iv: randomBytes(12) }, randomBytes(LARGE)];
  return roundTrip(
    data,
    () => subtle.encrypt(algorithm, key, data),
    async (sealed) => new Uint8Array(await subtle.decrypt(algorithm, key, sealed)),
  );
}

export const LARGE_MESSAGE: Job = {
  bytes: LARGE,
  rounds: 9,
  warmUp: 50,
  slice: 300,
  contenders: {
    "sealkit": sealkit(LARGE, generateSecretKey),
    "crypto.subtle": { role: "peer", prepare: oneSubtleCall },
  },
};

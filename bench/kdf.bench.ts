// The password KDFs beside the runtime's own implementations, or noble's where it has none, and
// small HKDF calls beside the faster of noble and the runtime.
// noble comes from the package's own folder, because the peers in bench/ bring other versions.
import { argon2id as nobleArgon2id, argon2idAsync } from "../node_modules/@noble/hashes/argon2.js";
import { hkdf as nobleHkdf } from "../node_modules/@noble/hashes/hkdf.js";
import { sha256, sha512 } from "../node_modules/@noble/hashes/sha2.js";
import * as node from "node:crypto";
import { promisify } from "node:util";
import { argon2id, getKdf, hkdf, pbkdf2, scrypt } from "../kdf/mod.ts";
import { compare, type CompareOptions, type Contenders, ratio } from "./harness.ts";

const [password, salt, info] = [1, 2, 3].map((fill) => new Uint8Array(32).fill(fill));
const length = 32;

async function viaSubtle(algorithm: { name: string }, format = "raw"): Promise<ArrayBuffer> {
  const { subtle } = crypto;
  const key = await subtle.importKey(format as "raw", password, algorithm.name, false, [
    "deriveBits",
  ]);
  return await subtle.deriveBits(algorithm, key, length * 8);
}

/** Keeps the peers that work on this runtime. They must give the bytes that sealkit gives. */
async function working(ours: () => Promise<Uint8Array>, peers: Contenders): Promise<Contenders> {
  const expected = (await ours()).join();
  const kept: Contenders = {};
  for (const [name, peer] of Object.entries(peers)) {
    const key = await Promise.resolve().then(peer).catch(() => undefined);
    if (!key) continue;
    if (new Uint8Array(key as ArrayBuffer).join() !== expected) throw new Error(`${name} differs`);
    kept[name] = peer;
  }
  return kept;
}

async function contest(
  title: string,
  ours: () => Promise<Uint8Array>,
  peers: Contenders,
  atMost: number,
  options?: CompareOptions,
): Promise<void> {
  const times = await compare(title, { sealkit: ours, ...peers }, options);
  const [best] = Object.keys(peers).sort((a, b) => times[a] - times[b]);
  ratio(`time against ${best}`, times.sealkit / times[best], { atMost });
}

async function passwordKdf(
  name: string,
  cost: string,
  ours: () => Promise<Uint8Array>,
  natives: Contenders,
  noble: Contenders = {},
): Promise<void> {
  const found = await working(ours, natives);
  const peers = Object.keys(found).length > 0 ? found : await working(ours, noble);
  await contest(`${name}, ${cost} (${getKdf(name).provider})`, ours, peers, 1.1, { rounds: 11 });
}

const iterations = 200_000;
await passwordKdf(
  "PBKDF2",
  `SHA-256, ${iterations} iterations`,
  () => pbkdf2({ digest: "sha256", password, salt, iterations, length }),
  {
    "node:crypto": () => promisify(node.pbkdf2)(password, salt, iterations, length, "sha256"),
    WebCrypto: () => viaSubtle({ name: "PBKDF2", hash: "SHA-256", salt, iterations } as Algorithm),
  },
);

const cost = { N: 2 ** 14, r: 8, p: 1 };
await passwordKdf("scrypt", "16 MiB", () => scrypt({ password, salt, ...cost, length }), {
  "node:crypto": () =>
    new Promise((done) => node.scrypt(password, salt, length, cost, (_, key) => done(key))),
});

const [memory, passes] = [19456, 2];
const nobleCost = { m: memory, t: passes, p: 1, dkLen: length };
const argon2 = { nonce: salt, parallelism: 1, memory, passes };
await passwordKdf(
  "Argon2id",
  "19 MiB, 2 passes",
  () => argon2id({ password, salt, memory, passes, length }),
  {
    "node:crypto": () =>
      promisify(Reflect.get(node, "argon2"))("argon2id", {
        ...argon2,
        message: password,
        tagLength: length,
      }),
    WebCrypto: () => viaSubtle({ name: "Argon2id", ...argon2 }, "raw-secret"),
  },
  {
    noble: () => nobleArgon2id(password, salt, nobleCost),
    "noble, async": () => argon2idAsync(password, salt, nobleCost),
  },
);

for (
  const [digest, hash, name] of [["sha256", sha256, "SHA-256"], [
    "sha512",
    sha512,
    "SHA-512",
  ]] as const
) {
  const ours = () => hkdf({ digest, key: password, salt, info, length });
  const peers = await working(ours, {
    noble: () => nobleHkdf(hash, password, salt, info, length),
    "node:crypto": () => node.hkdfSync(digest, password, salt, info, length),
    WebCrypto: () => viaSubtle({ name: "HKDF", hash: name, salt, info } as Algorithm),
  });
  await contest(`HKDF, ${name}, ${length} bytes`, ours, peers, 1.5);
}

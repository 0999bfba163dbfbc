import assert from "node:assert/strict";
import { test } from "node:test";
import { checkBytes } from "../../internal/bytes.ts";
import * as kdf from "../../kdf/mod.ts";
import { assertFails, hex, pattern, PROVIDERS, text } from "../support/common.ts";
import { ANSWERS } from "./answers.ts";

/** The first known answer's options for `name`, with `changes`, passed to its typed function. */
function derive(name, changes) {
  const [run, , , options] = ANSWERS.find((answer) => answer[1] === name);
  return run({ ...options, ...changes });
}

/** The options with each byte parameter moved into an unaligned view of a buffer from `allocate`. */
function asViews(name, options, allocate) {
  const views = {};
  for (const { name: param, type } of kdf.getKdf(name).settableParams) {
    if (type !== "bytes" || !(param in options)) continue;
    const bytes = typeof options[param] === "string" ? text(options[param]) : options[param];
    views[param] = new Uint8Array(allocate(bytes.length + 5), 3, bytes.length);
    views[param].set(bytes);
  }
  return views;
}

const BUFFERS = {
  plain: (size) => new ArrayBuffer(size),
  resizable: (size) => new ArrayBuffer(size, { maxByteLength: size * 2 }),
  ...globalThis.SharedArrayBuffer && { shared: (size) => new SharedArrayBuffer(size) },
};

for (const [kind, allocate] of Object.entries(BUFFERS)) {
  test(`views of ${kind} memory are not changed, and not read after the call`, async () => {
    for (const [run, name, expected, options] of ANSWERS) {
      for (const provider of [undefined, ...PROVIDERS]) {
        if (!await run({ ...options, provider }).catch(() => provider === undefined)) continue;
        const views = asViews(name, options, allocate);
        const before = Object.values(views).map(hex);
        await run({ ...options, ...views, provider });
        const pending = run({ ...options, ...views, provider });
        assert.deepEqual(Object.values(views).map(hex), before, name);
        for (const view of Object.values(views)) view.fill(0xee);
        assert.equal(hex(await pending), expected, `${name} on ${provider}`);
      }
    }
  });
}

test("a detached array is not taken for an empty key, salt or info", async () => {
  const gone = pattern(32);
  structuredClone(gone.buffer, { transfer: [gone.buffer] });
  const refused = (work) => assertFails(work, "INVALID_ARGUMENT", /detached/);
  for (const provider of [undefined, ...PROVIDERS]) {
    for (const [run, name, , options] of ANSWERS) {
      for (const param of Object.keys(asViews(name, options, BUFFERS.plain))) {
        await refused(run({ ...options, [param]: gone, provider }));
      }
    }
    await refused(kdf.hkdfExtract({ digest: "sha256", key: gone, provider }));
    await refused(kdf.hkdfExpand({ digest: "sha256", key: gone, length: 8, provider }));
  }
});

test("a result is a plain Uint8Array with a buffer to itself", async () => {
  const check = (key) => {
    assert.equal(key.constructor, Uint8Array);
    assert.equal(key.buffer.byteLength, key.length);
  };
  for (const [run, , , options] of ANSWERS) check(await run(options));
  for (const provider of PROVIDERS) {
    const options = { digest: "sha256", key: pattern(32), provider };
    check(await kdf.hkdfExtract(options));
    for (const length of [1, 32, 33, 100]) {
      check(await kdf.hkdf({ ...options, length }));
      check(await kdf.hkdfExpand({ ...options, length }));
    }
  }
});

test("every typed function rejects unknown options, and names a missing parameter", async () => {
  for (const [run, name, , options] of ANSWERS) {
    await assertFails(run({ ...options, infoo: "x" }), "INVALID_ARGUMENT", /no option "infoo"/);
    await assertFails(run({ ...options, provider: "rust" }), "INVALID_ARGUMENT", /provider/);
    await assertFails(run(), "INVALID_ARGUMENT", /needs the parameter/);
    await assertFails(run(null), "INVALID_ARGUMENT", /must be an object/);
    const required = kdf.getKdf(name).settableParams.filter((param) => param.required);
    for (const param of ["length", ...required.map((param) => param.name)]) {
      const without = run({ ...options, [param]: undefined });
      await assertFails(without, "INVALID_ARGUMENT", new RegExp(`needs the parameter "${param}"`));
    }
    for (const param of Object.keys(options)) {
      await assertFails(run({ ...options, [param]: [1] }), "INVALID_ARGUMENT", new RegExp(param));
    }
    for (const length of [0, -1, 1.5, NaN, "32"]) {
      await assertFails(run({ ...options, length }), "INVALID_ARGUMENT", /length/);
    }
    await assertFails(run({ ...options, length: 2 ** 28 + 1 }), "LIMIT_EXCEEDED", /268435456/);
  }
});

test("the steps of HKDF refuse the parameters that they would ignore", async () => {
  const options = { digest: "sha256", key: "key" };
  await assertFails(kdf.hkdfExtract({ ...options, info: "x" }), "INVALID_ARGUMENT", /info/);
  await assertFails(
    kdf.hkdfExpand({ ...options, salt: "x", length: 1 }),
    "INVALID_ARGUMENT",
    /salt/,
  );
});

const kmac = { mac: "KMAC128", length: 40 };
const cmac = { mac: "CMAC", cipher: "aes128", key: pattern(16) };

/** A KDF, changes that are just allowed, further changes that are not, and the message. */
const LIMITS = [
  ["HKDF", { length: 8160 }, { length: 8161 }, /at most 8160/],
  ["TLS13-KDF", { length: 8160 }, { length: 8161 }, /at most 8160/],
  ["KBKDF", { r: 8, length: 8191 }, { length: 8192 }, /r = 8/],
  ["SCRYPT", { maxMemory: 128 * 3 * 36 }, { maxMemory: 128 * 3 * 36 - 1 }, /needs 13824 bytes/],
  ["SCRYPT", {}, { N: 2 ** 20, r: 8, p: 1023 }, /allows 1074790400/],
  ["SCRYPT", {}, { N: 2 ** 50 }, /maxMemory/],
  ["ARGON2ID", { maxMemory: 32768 }, { memory: 33 }, /needs 33792 bytes/],
  ["ARGON2ID", {}, { memory: 2 ** 21 + 1 }, /allows 2147483648/],
  ["ARGON2ID", { provider: "noble", maxMemory: 2 ** 40 }, { memory: 2 ** 22 }, /cannot give/],
];

const INVALID = [
  ["ARGON2ID", { length: 4 }, { length: 3 }, /at least 4/],
  ["ARGON2ID", { salt: pattern(8) }, { salt: pattern(7) }, /at least 8 bytes/],
  ["ARGON2ID", { memory: 32 }, { memory: 31 }, /at least 32 KiB/],
  ["ARGON2ID", {}, { lanes: 2 ** 24 }, /lanes/],
  ["ARGON2ID", { passes: 1 }, { passes: 0 }, /passes/],
  ["ARGON2ID", { version: 16 }, { version: 17 }, /one of 16, 19/],
  // OpenSSL's defaults for these are too weak to apply unasked.
  ["ARGON2ID", {}, { memory: undefined }, /"memory"/],
  ["ARGON2ID", {}, { password: undefined }, /"password"/],
  ["PBKDF2", {}, { iterations: undefined }, /"iterations"/],
  ["PBKDF2", {}, { digest: undefined }, /"digest"/],
  ["PBKDF2", { iterations: 1 }, { iterations: 0 }, /iterations/],
  ["PBKDF2", {}, { iterations: 2 ** 32 }, /iterations/],
  ["SCRYPT", { N: 2 }, { N: 1 }, /N must/],
  ["SCRYPT", { N: 4 }, { N: 6 }, /power of 2/],
  ["SCRYPT", { maxMemory: 2 ** 52 }, { N: 2 ** 33 }, /at most 2\^32/],
  ["SCRYPT", { maxMemory: 2 ** 52 }, { r: 2 ** 15, p: 2 ** 15 }, /r \* p/],
  ["PKCS12KDF", { id: 255 }, { id: 256 }, /id must/],
  ["TLS1-PRF", { seed: "s" }, { seed: "" }, /seed/],
  ["TLS13-KDF", { label: pattern(249) }, { label: pattern(250) }, /255 bytes/],
  ["TLS13-KDF", { data: pattern(255) }, { data: pattern(256) }, /255 bytes/],
  ["TLS13-KDF", {}, { key: undefined }, /"key"/],
  ["TLS13-KDF", { mode: "extract_only", length: 32 }, { length: 31 }, /must be 32/],
  ["SSKDF", { ...kmac, macLength: 40 }, { macLength: 41 }, /macLength/],
  ["SSKDF", {}, { digest: undefined }, /"digest"/],
  ["KBKDF", { seed: pattern(32) }, { seed: pattern(31) }, /seed/],
  ["KBKDF", { key: "k" }, { key: "" }, /key/],
  ["KBKDF", cmac, { key: pattern(32) }, /16 bytes/],
  ["KBKDF", cmac, { cipher: undefined }, /"cipher"/],
  ["KRB5KDF", { constant: pattern(16) }, { constant: pattern(17) }, /at most 16/],
  ["KRB5KDF", {}, { length: 16 }, /must be 32/],
  ["KRB5KDF", {}, { key: pattern(16) }, /32 bytes/],
  ["X942KDF-ASN1", {}, { acvpInfo: "der" }, /acvpInfo/],
  ["SSHKDF", { type: "F" }, { type: "G" }, /type/],
];

const UNKNOWN = [
  ["HKDF", {}, { digest: "shake256" }, /unknown digest/],
  ["HKDF", {}, { digest: "MD5-SHA1" }, /unknown digest/],
  ["KBKDF", {}, { mac: "GMAC" }, /unknown MAC/],
  ["SSKDF", {}, { mac: "CMAC" }, /unknown MAC/],
  ["KRB5KDF", {}, { cipher: "AES-256-XTS" }, /unknown cipher/],
  ["X942KDF-ASN1", {}, { cekAlgorithm: "AES-128-CBC" }, /unknown cekAlgorithm/],
];

const REFUSALS = { LIMIT_EXCEEDED: LIMITS, INVALID_ARGUMENT: INVALID, UNSUPPORTED: UNKNOWN };
for (const [code, rows] of Object.entries(REFUSALS)) {
  for (const [name, allowed, refused, message] of rows) {
    test(`${name} refuses its ${Object.keys(refused)} with ${code}, ${message}`, async () => {
      await derive(name, allowed);
      await assertFails(derive(name, { ...allowed, ...refused }), code, message);
    });
  }
}

test("a detached array is refused in optimised code too", () => {
  const [gone, empty] = [pattern(32), pattern(0)];
  structuredClone(gone.buffer, { transfer: [gone.buffer] });
  for (let i = 0; i < 300_000; i++) checkBytes(empty, "it");
  assert.throws(() => checkBytes(gone, "it"), /detached/);
});

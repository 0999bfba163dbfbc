// Seeded random derivations, compared with the system's openssl command.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { DIGESTS } from "../../internal/digests.ts";
import { getKdf, kbkdf } from "../../kdf/mod.ts";
import { sealkit } from "../support/cli.ts";
import { hex } from "../support/common.ts";

const RUNS = {
  seed: Number(process.env.SEALKIT_SEED ?? 20260101),
  numRuns: 40,
};

function openssl(args, input) {
  const { status, stdout, stderr, error } = spawnSync("openssl", args, { input });
  assert.equal(status, 0, `openssl ${args.join(" ")}: ${error ?? stderr}`);
  return stdout;
}

const { constant, constantFrom: pick } = fc;
const between = (min, max) => fc.integer({ min, max });
/** Hex digits. The lengths reach past every digest's block and past DER's short lengths. */
const bytes = (minLength = 1, maxLength = 300) =>
  fc.uint8Array({ minLength, maxLength, size: "max" }).map(hex);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const length = between(4, 300);
const flag = maybe(pick(0, 1));

const digest = pick(...DIGESTS.map(({ name }) => name));
const withDigest = (make) =>
  pick(...DIGESTS).chain((d) => make(constant(d.name), d.hash.outputLen));
const withAes = (make) => pick(16, 24, 32).chain((n) => make(constant(`AES-${n * 8}-CBC`), n));
const hkdf = {
  hexkey: bytes(),
  hexsalt: maybe(bytes()),
  hexinfo: maybe(bytes()),
};
const tls13 = { hexprefix: bytes(1, 100), hexlabel: bytes(1, 100) };
const oneStep = { length, hexsecret: bytes(), hexinfo: maybe(bytes()) };
const password = { length, hexpass: bytes(0), hexsalt: bytes() };
const argon2 = fc.record({
  ...password,
  hexsalt: bytes(8),
  iter: between(1, 3),
  lanes: between(1, 4),
  memcost: between(32, 200),
  version: maybe(pick(16, 19)),
  hexsecret: maybe(bytes()),
  hexad: maybe(bytes()),
});
const keyBased = (size) => ({
  length,
  mode: maybe(pick("counter", "feedback")),
  hexsalt: maybe(bytes()),
  hexinfo: maybe(bytes()),
  hexseed: maybe(bytes(size, size)),
  "use-l": flag,
  "use-separator": flag,
});

/** For each KDF, and each variant after a space: its controls, and the `length` to derive. */
const CASES = {
  "ARGON2D": argon2,
  "ARGON2I": argon2,
  "ARGON2ID": argon2,
  "HKDF": fc.record({
    ...hkdf,
    length,
    digest,
    mode: maybe(pick("EXPAND_ONLY", "extract_and_expand")),
  }),
  "HKDF extract": withDigest((digest, size) =>
    fc.record({ ...hkdf, digest, length: constant(size), mode: constant("EXTRACT_ONLY") })
  ),
  "PBKDF2": fc.record({ ...password, digest: maybe(digest), iter: maybe(between(1, 600)) }),
  "SCRYPT": fc.record({ ...password, n: pick(2, 16, 256), r: between(1, 9), p: between(1, 4) }),
  "PKCS12KDF": fc.record({
    ...password,
    digest,
    id: maybe(between(1, 3)),
    iter: maybe(between(1, 600)),
  }),
  "TLS1-PRF": fc.record({ length, digest, hexsecret: bytes(), hexseed: bytes() }),
  "TLS1-PRF MD5-SHA1": fc.record({
    length,
    digest: constant("MD5-SHA1"),
    hexsecret: bytes(),
    hexseed: bytes(),
  }),
  "TLS13-KDF expand": fc.record({
    ...tls13,
    length,
    digest,
    mode: constant("EXPAND_ONLY"),
    hexkey: bytes(),
    hexdata: maybe(bytes(1, 255)),
  }),
  "TLS13-KDF extract": withDigest((digest, size) =>
    fc.record({
      ...tls13,
      digest,
      length: constant(size),
      mode: constant("EXTRACT_ONLY"),
      hexkey: maybe(bytes()),
      hexsalt: maybe(bytes(size, size)),
    })
  ),
  "SSKDF": fc.record({ ...oneStep, digest, mac: maybe(constant("HMAC")), hexsalt: maybe(bytes()) }),
  "SSKDF KMAC": fc.record({
    ...oneStep,
    mac: pick("KMAC128", "KMAC-256"),
    hexsalt: maybe(bytes(4)),
    maclen: maybe(pick(20, 28, 32, 48, 64)),
  }),
  "X963KDF": fc.record({ ...oneStep, digest }),
  "X942KDF-CONCAT": fc.record({ ...oneStep, digest }),
  "X942KDF-ASN1": fc.record({
    length,
    digest,
    hexsecret: bytes(),
    cekalg: pick("AES-128-WRAP", "id-aes192-wrap", "aes256-wrap", "DES3-WRAP"),
    "hexpartyu-info": maybe(bytes()),
    "hexpartyv-info": maybe(bytes()),
    "hexsupp-pubinfo": maybe(bytes()),
    "hexsupp-privinfo": maybe(bytes()),
    "use-keybits": flag,
  }),
  "SSHKDF": fc.record({
    length,
    digest,
    hexkey: bytes(),
    hexxcghash: bytes(),
    hexsession_id: bytes(),
    type: pick(..."ABCDEF"),
  }),
  "KBKDF HMAC": withDigest((digest, size) =>
    fc.record({ ...keyBased(size), mac: constant("HMAC"), digest, hexkey: bytes() })
  ),
  "KBKDF CMAC": withAes((cipher, size) =>
    fc.record({ ...keyBased(16), mac: constant("CMAC"), cipher, hexkey: bytes(size, size) })
  ),
  "KRB5KDF": withAes((cipher, size) =>
    fc.record({
      cipher,
      length: constant(size),
      hexkey: bytes(size, size),
      hexconstant: bytes(1, 16),
    })
  ),
};

const given = (controls) => Object.entries(controls).filter(([, value]) => value !== undefined);

function commandArgs(name, { length, ...controls }) {
  const options = given(controls).flatMap(([control, value]) => ["-kdfopt", `${control}:${value}`]);
  return ["kdf", "-keylen", String(length), ...options, name];
}

const offered = String(openssl(["list", "-kdf-algorithms"])).toUpperCase();

for (const [title, arbitrary] of Object.entries(CASES)) {
  const [name] = title.split(" ");
  if (name.startsWith("ARGON2") && !offered.includes(name)) {
    test(`${title}: skipped, needs openssl 3.2 or later`, { skip: true }, () => {});
    continue;
  }
  test(`${title} gives openssl's bytes for random parameters`, async () => {
    const property = fc.asyncProperty(
      arbitrary,
      async ({ length, ...controls }) => {
        const context = getKdf(name).createContext();
        for (const [control, value] of given(controls)) {
          context.setString(control, String(value));
        }
        const printed = String(openssl(commandArgs(name, { length, ...controls })));
        assert.equal(
          hex(await context.derive(length)),
          printed.replace(/[:\s]/g, "").toLowerCase(),
        );
      },
    );
    await fc.assert(property, RUNS);
  });

  test(`sealkit kdf prints what openssl kdf prints for ${title}`, async () => {
    const args = commandArgs(name, fc.sample(arbitrary, { ...RUNS, numRuns: 1 })[0]);
    assert.equal((await sealkit(args)).text, String(openssl(args)));
  });
}

test("a repeated control counts once, as in openssl kdf", async () => {
  const controls = ["key:a", "hexsecret:62", "secret:c", "digest:SHA256"];
  const options = controls.flatMap((control) => ["-kdfopt", control]);
  const args = ["kdf", "-keylen", "20", "-digest", "SHA1", ...options, "X963KDF"];
  assert.equal((await sealkit(args)).text, String(openssl(args)));
});

// openssl kdf has this variant from 3.1 on; openssl mac computes the same in every version.
test("KBKDF with KMAC is the KMAC of the context, customised with the label", async () => {
  const data = fc.uint8Array({ minLength: 4, maxLength: 200, size: "max" });
  const cases = fc.record({
    mac: pick("KMAC128", "KMAC256"),
    key: data,
    label: data,
    context: data,
    length,
  });
  const property = fc.asyncProperty(cases, async (options) => {
    const { mac, key, label, context, length } = options;
    const controls = [
      `hexkey:${hex(key)}`,
      `hexcustom:${hex(label)}`,
      `size:${length}`,
    ];
    const args = ["mac", "-binary", ...controls.flatMap((control) => ["-macopt", control]), mac];
    assert.equal(hex(await kbkdf(options)), hex(openssl(args, context)));
  });
  await fc.assert(property, RUNS);
});

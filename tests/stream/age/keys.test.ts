import assert from "node:assert/strict";
import { test } from "node:test";
import { exportKey, generateKey, importKey } from "../../../pkey/mod.ts";
import {
  AgeOpenStream,
  AgeSealStream,
  identity,
  inspectAge,
  openAge,
  openAgeSeekable,
  passphrase,
  recipient,
  sealAge,
} from "../../../stream/age/mod.ts";
import { generateSecretKey, open, seal } from "../../../stream/mod.ts";
import { FROM_AGE, FROM_AGE_ENCRYPTION } from "../../fixtures/age/armored.ts";
import { assertBytes, assertFails, pattern, text } from "../../support/common.ts";
import { HYBRID_KEY, keysOf, X25519_KEY } from "./support.ts";

const DATA = pattern(100);
const CHEAP = { workFactor: 2 };

test("age opens what other implementations wrote, for each recipient type", async () => {
  const [classical, hybrid] = [await keysOf(X25519_KEY), await keysOf(HYBRID_KEY)];
  assertBytes(await openAge(classical.me, text(FROM_AGE.x25519)), DATA);
  assertBytes(await openAge(hybrid.me, text(FROM_AGE_ENCRYPTION.hybrid)), DATA);
  assertBytes(await openAge(passphrase("cafe\u0301 "), text(FROM_AGE_ENCRYPTION.scrypt)), DATA);
});

test("one key object serves both formats, and any one of several recipients opens", async () => {
  for (const type of ["X25519", "MLKEM768-X25519"]) {
    const [a, b, stranger] = await Promise.all([1, 2, 3].map(() => generateKey(type)));
    const recipients = [a, b].map((key) => recipient(key.publicKey));
    const [file, sealed] = [await sealAge(recipients, DATA), await seal(recipients, DATA)];
    for (const me of [a, b].map(identity)) {
      assertBytes(await openAge([identity(stranger), me], file), DATA);
      assertBytes(await open(me, sealed), DATA);
    }
    await assertFails(openAge(identity(stranger), file), "NO_MATCHING_KEY", /wrong key/);
  }
});

test("age takes a non-extractable X25519 CryptoKey", async () => {
  const key = await importKey(X25519_KEY);
  const held = await exportKey(key, { format: "cryptokey" });
  assert.equal(held.extractable, false);
  assertBytes(await openAge(identity(held), text(FROM_AGE.x25519)), DATA);
  const to = recipient(await exportKey(key.publicKey, { format: "cryptokey" }));
  assertBytes(await openAge(identity(key), await sealAge(to, DATA)), DATA);
});

test("an age passphrase is byte-exact", async () => {
  const file = await sealAge(passphrase("caf\u00e9"), DATA, CHEAP);
  assertBytes(await openAge(passphrase("caf\u00e9"), file), DATA);
  for (const other of ["cafe\u0301", "caf\u00e9 "]) {
    await assertFails(openAge(passphrase(other), file), "NO_MATCHING_KEY");
  }
});

test("age limits the scrypt work factor before it derives anything", async () => {
  const key = passphrase("correct horse");
  const file = await sealAge(key, DATA, { workFactor: 10 });
  assert.equal((await inspectAge(file)).stanzas[0].args[1], "10");
  assertBytes(await openAge(key, file, { maxWorkFactor: 10 }), DATA);
  await assertFails(openAge(key, file, { maxWorkFactor: 9 }), "LIMIT_EXCEEDED", /maxWorkFactor/);
  await assertFails(openAgeSeekable(key, file, { maxWorkFactor: 9 }), "LIMIT_EXCEEDED");
  file.set(text("21"), "age-encryption.org/v1\n-> scrypt ".length + 23);
  await assertFails(openAge(key, file), "LIMIT_EXCEEDED", /of 21, past the limit of 20/);
  file.set(text("23"), "age-encryption.org/v1\n-> scrypt ".length + 23);
  await assertFails(openAge(key, file), "LIMIT_EXCEEDED", /no setting allows more than 22/);
  for (const value of [0, 23, 1.5, "10"]) {
    await assertFails(sealAge(key, DATA, { workFactor: value }), "INVALID_ARGUMENT");
    await assertFails(openAge(key, file, { maxWorkFactor: value }), "INVALID_ARGUMENT");
  }
});

test("age refuses keys and mixes that it cannot carry, in the constructor", async () => {
  const [{ to }, hybrid] = [await keysOf(), await keysOf(HYBRID_KEY)];
  const p256 = recipient(await generateKey("EC", { curve: "P-256" }));
  const cases = [
    [generateSecretKey(), "UNSUPPORTED", /secret keys/],
    [[to, p256], "UNSUPPORTED", /P-256 keys/],
    [{ wrap() {} }, "UNSUPPORTED", /custom recipients/],
    [[to, hybrid.to], "INVALID_ARGUMENT", /post-quantum/],
    [[to, passphrase("a")], "INVALID_ARGUMENT", /only key/],
    [[passphrase("a"), passphrase("b")], "INVALID_ARGUMENT", /only key/],
    [[], "INVALID_ARGUMENT", /empty/],
    ["age1", "INVALID_ARGUMENT", /recipient\(publicKey\)/],
    [Array(1025).fill(to), "LIMIT_EXCEEDED", /1024/],
  ];
  for (const [keys, code, message] of cases) {
    await assertFails(() => void new AgeSealStream(keys), code, message);
  }
});

test("age passes over keys of other kinds when it opens, and leaves them unchanged", async () => {
  const { me } = await keysOf();
  const secret = pattern(32, 1);
  const others = [secret, identity(await generateKey("X448")), { unwrap: assert.fail }];
  assertBytes(await openAge([...others, passphrase("a"), me], text(FROM_AGE.x25519)), DATA);
  await assertFails(
    openAge(others, text(FROM_AGE.x25519)),
    "NO_MATCHING_KEY",
    /only an age identity/,
  );
  assertBytes(secret, pattern(32, 1));
});

test("age refuses options that it cannot carry, and mistyped ones", async () => {
  const { to, me } = await keysOf();
  for (const options of [{ context: "" }, { cipher: "aes-256-gcm" }, { chunkSize: 65536 }]) {
    await assertFails(() => new AgeSealStream(to, options), "INVALID_ARGUMENT", /sealkit format/);
    await assertFails(() => new AgeOpenStream(me, options), "INVALID_ARGUMENT", /sealkit format/);
    await assertFails(openAgeSeekable(me, DATA, options), "INVALID_ARGUMENT", /sealkit format/);
  }
  for (const options of [{ armour: true }, { armor: "yes" }, CHEAP, { size: 2 ** 50 }, "armor"]) {
    await assertFails(sealAge(to, DATA, options), "INVALID_ARGUMENT");
  }
});

test("a passphrase's Argon2id cost is refused, and its maxMemory caps scrypt", async () => {
  const data = new Uint8Array([1, 2, 3]);
  await assertFails(
    sealAge(passphrase("a", { passes: 4 }), data),
    "INVALID_ARGUMENT",
    /workFactor/,
  );
  const file = await sealAge(passphrase("a"), data, { workFactor: 10 });
  await assertFails(
    openAge(passphrase("a", { maxMemory: 1023 }), file),
    "LIMIT_EXCEEDED",
    /raise maxMemory/,
  );
  assert.deepEqual(await openAge(passphrase("a", { maxMemory: 1024 }), file), data);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { getKdf, hkdf, listKdfs } from "../../kdf/mod.ts";
import { assertFails, hex, PROVIDERS, text } from "../support/common.ts";

function contextOf(name, params = {}, options = undefined) {
  const context = getKdf(name).createContext(options);
  context.set(params);
  return context;
}

const HKDF = { digest: "sha256", key: "key" };

test("a KDF is found by name, alias or OID, in any case", async () => {
  const names = {
    "hkdf": "HKDF",
    "Id-Scrypt": "SCRYPT",
    "1.3.6.1.4.1.11591.4.11": "SCRYPT",
    "1.2.840.113549.1.5.12": "PBKDF2",
    "x942kdf": "X942KDF-ASN1",
    "x942kdf-concat": "X963KDF",
    "Argon2id": "ARGON2ID",
  };
  for (const [given, name] of Object.entries(names)) {
    assert.equal(getKdf(given).name, name);
    assert.deepEqual(listKdfs().filter((kdf) => kdf.is(given)).map((kdf) => kdf.name), [name]);
  }
  await assertFails(() => getKdf("bcrypt"), "UNSUPPORTED", /unknown KDF "bcrypt".*HKDF/);
  await assertFails(() => getKdf(5), "INVALID_ARGUMENT", /string/);
  await assertFails(() => getKdf("HKDF", { provder: "noble" }), "INVALID_ARGUMENT", /provder/);
});

test("a provider can be asked for, by option or by property query", async () => {
  for (const provider of PROVIDERS) {
    const byQuery = contextOf("HKDF", { properties: `provider=${provider}, ?fips=yes` });
    for (const context of [getKdf("HKDF", { provider }).createContext(), byQuery]) {
      await context.derive(8, HKDF);
      assert.equal(context.provider, provider);
    }
  }
  assert.equal(listKdfs({ provider: "noble" }).length, listKdfs().length);
  await assertFails(() => getKdf("scrypt", { provider: "webcrypto" }), "UNSUPPORTED", /SCRYPT/);
  await assertFails(() => contextOf("scrypt", { properties: "provider=webcrypto" }), "UNSUPPORTED");
  await assertFails(() => contextOf("HKDF", { properties: "fips=yes" }), "UNSUPPORTED");
  assert.equal(
    contextOf("HKDF", { properties: "provider=default" }).provider,
    getKdf("HKDF").provider,
  );
});

test("a context tells which provider did the work", async () => {
  const context = contextOf("KBKDF", { mac: "KMAC128", key: "some key" });
  await context.derive(8);
  assert.equal(context.provider, "noble");
});

test("descriptors tell the truth about every parameter", async () => {
  for (const kdf of listKdfs()) {
    const context = kdf.createContext();
    assert.equal(context.kdf, kdf);
    assert.ok(kdf.description && kdf.settableParams.some(({ secret }) => secret));
    for (const param of kdf.settableParams.filter(({ name }) => name !== "size")) {
      assert.equal(kdf.gettableParams.includes(param), !param.secret);
      for (const name of [param.name, ...param.controls]) {
        if (param.secret) await assertFails(() => context.get(name), "UNSUPPORTED", /secret/);
        else assert.deepEqual(context.get(name), param.default === "" ? text("") : param.default);
      }
    }
  }
  const defaults = getKdf("scrypt").settableParams.map((param) => [param.name, param.default]);
  assert.deepEqual(defaults.slice(2, 6), [["N", 2 ** 20], ["r", 8], ["p", 1], [
    "maxMemory",
    1025 << 20,
  ]]);
});

test("string controls take text, hex, decimal and 0x numbers", () => {
  const context = contextOf("SCRYPT");
  const after = (name, value, read) => (context.setString(name, value), context.get(read));
  assert.deepEqual(after("salt", "a:é", "salt"), text("a:é"));
  assert.equal(hex(after("hexsalt", "0aFF", "salt")), "0aff");
  assert.equal(hex(after("hexsalt", "0A:ff", "salt")), "0aff");
  assert.equal(hex(after("hexsalt", "", "salt")), "");
  assert.equal(after("N", "1024", "n"), 1024);
  assert.equal(after("n", "0x10", "N"), 16);
  assert.equal(after("hexr", "10", "r"), 16);
  assert.equal(after("maxmem_bytes", "18446744073709551615", "maxMemory"), 2 ** 53 - 1);
  const oneStep = contextOf("SSKDF");
  oneStep.setString("outlen", "20");
  assert.equal(oneStep.get("maclen"), 20);
});

test("a bad control is refused without being quoted", async () => {
  const context = contextOf("PBKDF2");
  const bad = [["hexpass", "hunter22"], ["hexpass", "abc"], ["hexpass", "a:b"], ["iter", "12x"], [
    "iter",
    "-7",
  ], ["hexdigest", "abcd"]];
  for (const [name, value] of bad) {
    const error = await assertFails(() => context.setString(name, value), "INVALID_ARGUMENT");
    assert.ok(error.message.includes(name) && !error.message.includes(value), error.message);
  }
  await assertFails(() => context.setString("iter", 5), "INVALID_ARGUMENT", /string/);
});

test("the controls that OpenSSL appends append, and the others replace", () => {
  const appending = listKdfs().flatMap((kdf) =>
    kdf.settableParams.filter(({ appends }) => appends).map((
      param,
    ) => [kdf.name, param.controls[0]])
  );
  assert.equal(appending.join(" "), "HKDF,info KBKDF,info SSKDF,info TLS1-PRF,seed X963KDF,info");
  for (const [name, control] of [...appending, ["HKDF", "salt"]]) {
    const context = contextOf(name);
    context.setString(control, "a");
    context.setString(`hex${control}`, "62");
    assert.deepEqual(context.get(control), text(control === "salt" ? "b" : "ab"));
    context.set({ [control]: "c" });
    assert.deepEqual(context.get(control), text("c"));
  }
});

test("an unknown parameter is UNSUPPORTED, unless it is to be ignored", async () => {
  const strict = contextOf("HKDF");
  for (const name of ["iter", "hexiter", "toString", "__proto__"]) {
    await assertFails(() => strict.setString(name, "1"), "UNSUPPORTED", /no parameter.*info/);
    await assertFails(() => strict.set({ [name]: 1 }), "UNSUPPORTED");
    await assertFails(() => strict.get(name), "UNSUPPORTED");
    await assertFails(strict.derive(8, { ...HKDF, [name]: 1 }), "UNSUPPORTED");
  }
  strict.set({ ...HKDF, iter: 1 }, { ignoreUnknown: true });
  strict.setString("iter", "1", { ignoreUnknown: true });
  const lenient = contextOf("HKDF", { ...HKDF, iter: 1 }, { ignoreUnknown: true }).clone();
  lenient.setString("iter", "1");
  assert.equal(lenient.get("iter"), undefined);
  assert.deepEqual(await lenient.derive(8, { iter: 1 }), await strict.derive(8));
  await assertFails(() => lenient.set({ digest: "sha0" }), "UNSUPPORTED", /digest/);
});

test("a set that is refused changes nothing", async () => {
  const context = contextOf("KBKDF", { mac: "CMAC", cipher: "AES128", key: "sixteen byte key" });
  const before = await context.derive(8);
  await assertFails(() => context.set({ label: "x", r: 7 }), "INVALID_ARGUMENT", /r must/);
  await assertFails(() => context.set({ label: "x", key: "short" }), "INVALID_ARGUMENT", /key/);
  await assertFails(() => context.set({ label: "x", salt: "y" }), "INVALID_ARGUMENT", /twice/);
  await assertFails(() => context.set("label"), "INVALID_ARGUMENT", /object/);
  assert.deepEqual(await context.derive(8), before);
});

test("a fixed-size KDF tells its size and refuses any other", async () => {
  const fixed = [
    [32, "HKDF", { ...HKDF, mode: "EXTRACT_ONLY" }],
    [48, "TLS13-KDF", { digest: "sha384", mode: "EXTRACT_ONLY" }],
    [16, "KRB5KDF", { cipher: "aes-128-cbc", key: "sixteen byte key", constant: "c" }],
    [20, "ARGON2D", { salt: "some salt", size: 20 }],
  ];
  for (const [size, name, params] of fixed) {
    const context = contextOf(name, params);
    assert.deepEqual([context.outputSize, context.get("size")], [size, size]);
    assert.equal((await context.derive(size)).length, size);
    for (const length of [size - 1, size + 1]) {
      await assertFails(context.derive(length), "INVALID_ARGUMENT", new RegExp(`must be ${size}`));
    }
  }
  assert.equal(contextOf("HKDF", HKDF).outputSize, Infinity);
  await assertFails(() => contextOf("KRB5KDF").outputSize, "INVALID_ARGUMENT", /"cipher"/);
});

test("a missing parameter is named, under OpenSSL's name too", async () => {
  await assertFails(contextOf("PBKDF2").derive(8), "INVALID_ARGUMENT", /"password" \("pass"/);
  await assertFails(contextOf("HKDF", { key: "k" }).derive(8), "INVALID_ARGUMENT", /"digest"/);
});

test("PBKDF2 with pkcs5 off enforces NIST's bounds, and Argon2 has no more threads than lanes", async () => {
  const context = contextOf("PBKDF2", {
    pass: "p",
    salt: "sixteen byte key",
    iter: 1000,
    pkcs5: false,
  });
  await context.derive(14);
  await assertFails(context.derive(13), "INVALID_ARGUMENT", /pkcs5/);
  await assertFails(context.clone().derive(14, { iter: 999 }), "INVALID_ARGUMENT", /pkcs5/);
  await assertFails(context.derive(14, { salt: "fifteen bytes.." }), "INVALID_ARGUMENT", /pkcs5/);
  const argon2 = contextOf("ARGON2ID", { salt: "some salt", threads: 2 });
  await assertFails(argon2.derive(8), "INVALID_ARGUMENT", /threads/);
});

test("a context keeps its own copies, and a clone is independent", async () => {
  const [key, salt] = [text("key"), text("salt")];
  const context = contextOf("HKDF", { digest: "sha256", key, salt });
  const expected = await hkdf({ digest: "sha256", key, salt, length: 8 });
  for (const bytes of [key, salt, context.get("salt")]) bytes.fill(1);
  const twin = context.clone();
  assert.notDeepEqual(await context.derive(8, { info: "stays" }), expected);
  assert.deepEqual(context.get("info"), text("stays"));
  context.dispose();
  assert.deepEqual(await twin.derive(8), expected);
  assert.deepEqual(await twin.derive(8), expected);
});

test("a derivation under way is not disturbed by set, reset or dispose", async () => {
  const make = () => contextOf("PBKDF2", { pass: "p", salt: "s", iter: 10 });
  const expected = await make().derive(8);
  for (const disturb of [(c) => c.set({ pass: "q" }), (c) => c.reset(), (c) => c.dispose()]) {
    const context = make();
    const pending = context.derive(8);
    disturb(context);
    assert.deepEqual(await pending, expected);
  }
});

test("reset restores the defaults, and a disposed context refuses everything", async () => {
  const context = contextOf("PBKDF2", { pass: "p", salt: "s", iter: 10 });
  context.reset();
  assert.equal(context.get("iter"), 2048);
  await assertFails(context.derive(8), "INVALID_ARGUMENT", /"password"/);
  context[Symbol.dispose]();
  context.dispose();
  const uses = [
    () => context.set({}),
    () => context.setString("iter", "1"),
    () => context.get("iter"),
    () => context.derive(8),
    () => context.clone(),
    () => context.reset(),
    () => context.outputSize,
  ];
  for (const use of uses) await assertFails(use, "INVALID_KEY", /disposed/);
});

test("a context has no property that could show a secret", () => {
  const context = contextOf("HKDF", HKDF);
  assert.deepEqual(Reflect.ownKeys(context), []);
  assert.equal(JSON.stringify(context), "{}");
});

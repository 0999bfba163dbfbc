import assert from "node:assert/strict";
import { test } from "node:test";
import { base64 } from "@scure/base";
import { SealkitError } from "../../internal/errors.ts";
import { readDer } from "../../pkey/encoding/der.ts";
import { derInteger, derOctets, derSequence } from "../../pkey/encoding/der_writer.ts";
import { exportKey, importKey } from "../../pkey/mod.ts";
import { assertBytes, assertFails, pattern, text, unhex } from "../support/common.ts";
import { PRIVATE, PUBLIC } from "../support/key_fixtures.ts";
import {
  AGE,
  EC_FORMS,
  ENCRYPTED,
  JWK,
  PARAMETERS,
  PASSPHRASE,
  TRADITIONAL,
} from "../support/key_forms.ts";
import { derOf, pemOf } from "../support/pem.ts";

const utf16 = (string, order) =>
  Uint8Array.from([...string].flatMap((c) => order.map((shift) => c.charCodeAt(0) >> shift & 255)));

/** What becomes of any text file. */
const SAVED = {
  "a BOM": (file) => text(`\ufeff${file}`),
  "a BOM left in the string": (file) => `\ufeff${file}`,
  "UTF-16LE": (file) => utf16(`\ufeff${file}`, [0, 8]),
  "UTF-16BE": (file) => utf16(`\ufeff${file}`, [8, 0]),
  "UTF-16 without a BOM": (file) => utf16(file, [0, 8]),
  "CRLF": (file) => file.replaceAll("\n", "\r\n"),
  "CR": (file) => file.replaceAll("\n", "\r"),
  "indentation": (file) => file.replace(/^/gm, " \t "),
  "trailing space and blank lines": (file) => `\n${file.replaceAll("\n", " \n\n")}`,
  "double quotes": (file) => `"${file.trim()}"`,
  "single quotes": (file) => `'${file}'\n`,
  "a JSON string": (file) => JSON.stringify(file),
  "a final NUL": (file) => text(`${file}\0`),
};

/** What becomes of PEM. */
const PASTED = {
  "text before and after": (pem) => `Bag Attributes\n  friendlyName: é\n${pem}regards\n`,
  "text in a code page before": (pem) => Uint8Array.of(0x30, 0xe9, 10, ...text(pem)),
  "spaces for line ends": (pem) => pem.replaceAll("\n", " "),
  "no line ends": (pem) => pem.replaceAll("\n", ""),
  "escaped line ends": (pem) => `KEY=${pem.replaceAll("\n", "\\n")}`,
  "doubly escaped CRLF": (pem) => pem.replaceAll("\n", "\\\\r\\\\n"),
  "escaped slashes": (pem) => JSON.stringify({ key: pem }).replaceAll("/", "\\/"),
  "joined string literals": (pem) => pem.replace(/^(.*)\n/gm, '"$1\\n" +\n'),
  "base64 of the whole file": (pem) => base64.encode(text(pem)),
  "parameters first": (pem) => PARAMETERS.EC + pem,
  "a certificate first": (pem) => EC_FORMS.certificate + pem,
  "a damaged certificate first": (pem) => EC_FORMS.certificate.slice(0, 99) + pem,
  "its public key first": (pem) => PUBLIC.EC + pem,
  "a second copy": (pem) => pem + pem,
};

for (const [name, change] of Object.entries({ ...SAVED, ...PASTED })) {
  test(`a key with ${name} is the same key`, async () => {
    const files = [PRIVATE.EC, TRADITIONAL.EC, ENCRYPTED.pbkdf2, ENCRYPTED.traditional256];
    if (name in SAVED) files.push(JSON.stringify(JWK.EC, null, 2));
    for (const file of files) {
      const key = await importKey(change(file), { passphrase: PASSPHRASE });
      assert.equal(await exportKey(key), PRIVATE.EC);
    }
    if (!(name in SAVED)) return;
    const key = await importKey(change(`${AGE.identity}\n`));
    assert.equal(await exportKey(key, { format: "age" }), AGE.identity);
  });
}

test("a bare PEM body, an odd label, a JWK Set and a JWK amid text are the same key", async () => {
  const sources = [
    base64.encode(derOf(PRIVATE.EC)),
    pemOf("SECRET", derOf(PRIVATE.EC)),
    JSON.stringify({ keys: [JWK.EC] }),
    `// signing key\n\`\`\`json\n${JSON.stringify(JWK.EC)}\n\`\`\`\n`,
  ];
  for (const source of sources) {
    assert.equal(await exportKey(await importKey(source)), PRIVATE.EC);
  }
});

test("input is neither changed nor read after the call", async () => {
  const der = derOf(ENCRYPTED.pbkdf2);
  const [passphrase, jwk] = [text(PASSPHRASE), { ...JWK.EC }];
  const pending = [importKey(der, { passphrase }), importKey(jwk)];
  der.fill(0);
  passphrase.fill(0);
  jwk.d = "";
  for (const key of await Promise.all(pending)) assert.equal(await exportKey(key), PRIVATE.EC);
  const plain = derOf(PRIVATE.RSA);
  await importKey(plain);
  assertBytes(plain, derOf(PRIVATE.RSA));
});

test("what is no key is refused with its cause, and never quoted", async () => {
  const cases = [
    ["", "MALFORMED", /empty/],
    [pattern(32), "MALFORMED", /"raw"/],
    ["keys/server.pem", "MALFORMED", /not PEM, DER/],
    [PRIVATE.EC.slice(0, 150), "MALFORMED", /cut short/],
    [EC_FORMS.certificate + PRIVATE.EC.slice(0, 150), "MALFORMED", /cut short/],
    [PRIVATE.EC.slice(3), "MALFORMED", /BEGIN line/],
    [PRIVATE.EC.replace("AgEA", "Ag?A"), "MALFORMED", /not base64/],
    [derOf(PRIVATE.EC).subarray(0, 99), "MALFORMED", /cut short/],
    [derOf(PRIVATE.Ed25519).subarray(0, 40), "MALFORMED", /cut short/],
    [Uint8Array.of(...derOf(PRIVATE.EC), 0), "MALFORMED", /follows/],
    [JSON.stringify(JWK.EC).slice(0, -1), "MALFORMED", /JSON/],
    [pemOf("X509 CRL", pattern(9)), "MALFORMED", /none of its PEM blocks/],
    [PRIVATE.EC + PRIVATE.RSA, "INVALID_KEY", /2 keys/],
    [pemOf("OPENSSH PRIVATE KEY", pattern(9)), "MALFORMED", /SSH key is damaged/],
    ["ssh-ed25519 AAAAC3NzaC1lZDI1NTE5", "MALFORMED", /cut short/],
    ["PuTTY-User-Key-File-3: ssh-ed25519", "UNSUPPORTED", /PuTTYgen/],
    [derSequence(derInteger(3), derSequence(), derSequence()), "MALFORMED", /missing/],
    [unhex("300b 3005 06032b6572 03020000"), "UNSUPPORTED", /1\.3\.101\.114/],
  ];
  for (const [source, code, message] of cases) {
    const error = await assertFails(importKey(source), code, message);
    assert.doesNotMatch(error.message, /[\w+/]{24}/);
    assert.equal(error.cause, undefined);
  }
});

test("explicit parameters with any number changed are refused", async () => {
  const der = derOf(EC_FORMS.explicit);
  // Bytes of p, a, b, the generator, the order and the cofactor.
  for (const offset of [50, 90, 120, 190, 220, 250, der.length - 69]) {
    const changed = der.slice();
    changed[offset] ^= 2;
    await assertFails(importKey(changed), "UNSUPPORTED", /explicit curve is none of/);
  }
});

test("every cut and every changed byte of a key gives a key or a SealkitError", async () => {
  for (const pem of [PRIVATE.Ed25519, PRIVATE.DH, PUBLIC["RSA-PSS"], PUBLIC.EC, TRADITIONAL.EC]) {
    const der = derOf(pem);
    for (let i = 0; i < der.length; i++) {
      await assertFails(importKey(der.subarray(0, i)), "MALFORMED");
      for (const bit of [1, 0x80]) {
        const changed = der.slice();
        changed[i] ^= bit;
        await importKey(changed).catch((error) => assert.ok(error instanceof SealkitError, error));
      }
    }
  }
});

test("DER has one form for each value", async () => {
  const cases = [
    ["element", "30 80 0000", /BER/],
    ["element", "04 8101 00", /BER/],
    ["element", `04 820080 ${"00".repeat(128)}`, /BER/],
    ["element", "04 84ffffffff", /cut short/],
    ["element", "30 03 0402 00", /cut short/],
    ["element", "1f 01 00", /wrong type/],
    ["integer", "02 00", /empty/],
    ["integer", "02 02 007f", /leading zero/],
    ["integer", "02 01 80", /negative/],
    ["bits", "03 02 0100", /whole bytes/],
    ["null", "05 01 00", /contents/],
    ["oid", "06 03 2a8001", /leading zero/],
    ["oid", "06 02 2a86", /length/],
  ];
  for (const [method, bytes, message] of cases) {
    await assertFails(() => readDer(unhex(bytes), (der) => der[method]()), "MALFORMED", message);
  }
  // X.690, section 8.19.5.
  assert.equal(readDer(unhex("06 03 883703"), (der) => der.oid()), "2.999.3");
});

test("limits: the input's size, DER's size and depth, and the modulus", async () => {
  assert.equal((await importKey(PUBLIC.EC.padEnd(2 ** 20))).type, "EC");
  await assertFails(importKey(PUBLIC.EC.padEnd(2 ** 20 + 1)), "LIMIT_EXCEEDED", /1048576/);

  const sized = (length) => derSequence(derOctets(new Uint8Array(length - 8)));
  await assertFails(importKey(sized(65536)), "MALFORMED", /not a key/);
  await assertFails(importKey(sized(65537)), "LIMIT_EXCEEDED", /65536/);

  const nested = (depth) => derSequence(depth > 1 ? nested(depth - 1) : undefined);
  await assertFails(importKey(nested(16)), "MALFORMED", /not a key/);
  await assertFails(importKey(nested(17)), "LIMIT_EXCEEDED", /16 levels/);

  const modulus = (bits) => (1n << BigInt(bits - 1)) + 1n;
  const rsa = (bits) => derSequence(derInteger(modulus(bits)), derInteger(65537));
  assert.equal((await importKey(rsa(16384))).details.bits, 16384);
  await assertFails(importKey(rsa(16385)), "LIMIT_EXCEEDED", /16384/);
  const n = base64.encode(unhex(`0${modulus(16385).toString(16)}`));
  await assertFails(importKey({ kty: "RSA", n, e: "AQAB" }), "LIMIT_EXCEEDED", /16384/);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { formatSecretKey, open, parseSecretKey, seal } from "../../../stream/mod.ts";
import { assertBytes, assertFails, hex, pattern, text } from "../../support/common.ts";

/** Its base64 has both of the characters that base64url replaces. */
const key = pattern(32, 230).fill(0xff, 0, 3).fill(0xfb, 3, 6);
const base64 = btoa(String.fromCharCode(...key));
const utf16 = (string) => new Uint8Array(Uint16Array.from(string, (c) => c.charCodeAt(0)).buffer);

test("every spelling of a secret key gives the same key", () => {
  assert.match(base64, /\/.*\+/);
  assert.equal(formatSecretKey(key), hex(key));
  const url = base64.replaceAll("+", "-").replaceAll("/", "_").replace("=", "");
  for (const spelling of [hex(key), hex(key).toUpperCase(), base64, url]) {
    const files = ["$", "$\n", "\ufeff$\r\n", "  $ \n\n", "# backups\n$ # old\n", '"$"'];
    for (const file of files.map((file) => file.replace("$", spelling))) {
      for (const input of [file, text(file), utf16(file)]) assertBytes(parseSecretKey(input), key);
    }
  }
  const raw = key.slice();
  assert.notEqual(parseSecretKey(raw).buffer, raw.buffer);
  assertBytes(parseSecretKey(raw), key);
});

test("what is no secret key is refused with the cause, and is not quoted", async () => {
  const digits = hex(key);
  for (
    const [input, cause] of [
      ["", /holds no key/],
      [digits.slice(1), /63 hex digits/],
      [digits.slice(32), /ambiguous/],
      [text(digits.slice(32)), /ambiguous/],
      [`${digits}\n${digits}`, /2 secret keys/],
      [key.subarray(1), /31 bytes/],
      ["correct horse", /is not a secret key/],
    ]
  ) {
    const { message } = await assertFails(() => parseSecretKey(input), "INVALID_KEY", cause);
    assert.doesNotMatch(message, /[0-9a-f]{8}|horse/);
  }
  await assertFails(() => parseSecretKey(undefined), "INVALID_ARGUMENT", /variable set/);
  await assertFails(() => formatSecretKey(key.subarray(1)), "INVALID_KEY");
});

test("a key that was not parsed gets an error that names parseSecretKey", async () => {
  for (const call of [seal, open]) {
    await assertFails(call(hex(key), key), "INVALID_ARGUMENT", /parseSecretKey/);
    await assertFails(call(text(`${hex(key)}\n`), key), "INVALID_KEY", /65.*parseSecretKey/);
    await assertFails(call(undefined, key), "INVALID_ARGUMENT", /environment variable/);
  }
});

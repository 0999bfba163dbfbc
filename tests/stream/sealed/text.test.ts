import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { open, openText, seal, sealText } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern, text } from "../../support/common.ts";

const key = pattern(32);

const fromToken = (token) =>
  Uint8Array.from(atob(token.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));

test("any well-formed string comes back exactly, from the sealed format in base64url", async () => {
  const awkward = ["", "\ufeffmark", "\0", "e\u0301", "\ufffd", "a\r\n", "🔑".repeat(20_000)];
  const random = fc.sample(fc.string({ unit: "binary" }), { numRuns: 50, seed: 1 });
  for (const string of [...awkward, ...random]) {
    const token = await sealText(key, string, { context: "row 1" });
    assert.match(token, /^[\w-]+$/);
    assert.equal(await openText(key, token, { context: "row 1" }), string);
    assertBytes(await open(key, fromToken(token), { context: "row 1" }), text(string));
  }
});

test("what would not come back the same is refused", async () => {
  for (const string of ["\ud800", "a\udc00", "\udc00\ud800"]) {
    await assertFails(sealText(key, string), "INVALID_ARGUMENT", /lone surrogate/);
  }
  await assertFails(sealText(key, pattern(3)), "INVALID_ARGUMENT", /seal takes bytes/);
  const binary = btoa(String.fromCharCode(...await seal(key, new Uint8Array([0xff]))));
  const token = binary.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  await assertFails(openText(key, token), "MALFORMED", /not UTF-8/);
});

test("a token that was changed, or belongs elsewhere, is refused with the cause", async () => {
  const token = await sealText(key, "secret", { context: "row 1" });
  const opening = (token) => openText(key, token, { context: "row 1" });
  await assertFails(openText(key, token, { context: "row 2" }), "AUTH_FAILED", /context/);
  await assertFails(opening(`${token}\n`), "MALFORMED", /white space/);
  await assertFails(opening(`${token}=`), "MALFORMED", /base64url lacks/);
  await assertFails(opening(null), "INVALID_ARGUMENT", /not null/);
  for (let length = 0; length < token.length; length++) {
    await assertFails(opening(token.slice(0, length)), ["MALFORMED", "TRUNCATED"]);
  }
});

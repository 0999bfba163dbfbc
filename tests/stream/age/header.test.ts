import assert from "node:assert/strict";
import { test } from "node:test";
import { concatBytes } from "../../../internal/bytes.ts";
import { inspectAge, openAge, sealAge } from "../../../stream/age/mod.ts";
import { generateSecretKey, seal } from "../../../stream/mod.ts";
import { FROM_AGE } from "../../fixtures/age/armored.ts";
import { assertFails, pattern, text } from "../../support/common.ts";
import { keysOf } from "./support.ts";

const withStanzas = (stanzas) =>
  text(`age-encryption.org/v1\n${stanzas}--- ${"A".repeat(43)}\n${"n".repeat(16)}`);

test("inspectAge reads bytes, a Blob, a source and a stream alike", async () => {
  const file = withStanzas(`-> a b c\nAQID\n-> empty\n\n-> full\n${"A".repeat(64)}\n\n`);
  const expected = {
    version: 1,
    armored: false,
    headerLength: file.length,
    stanzas: [
      { type: "a", args: ["b", "c"], body: Uint8Array.of(1, 2, 3) },
      { type: "empty", args: [], body: new Uint8Array(0) },
      { type: "full", args: [], body: new Uint8Array(48) },
    ],
  };
  const source = { size: file.length, read: (at, length) => file.slice(at, at + length) };
  for (const input of [file, new Blob([file]), source, new Blob([file]).stream()]) {
    assert.deepEqual(await inspectAge(input), expected);
  }
});

test("inspectAge stops after the header, even in damaged armor or an endless stream", async () => {
  const { armored, stanzas } = await inspectAge(text(FROM_AGE.x25519.replace("END", "???")));
  assert.deepEqual([armored, stanzas[0].type], [true, "X25519"]);
  let cancelled = false;
  const endless = new ReadableStream({
    start: (controller) => controller.enqueue(withStanzas("-> a\n\n")),
    pull: (controller) => controller.enqueue(new Uint8Array(10)),
    cancel: () => void (cancelled = true),
  });
  assert.equal((await inspectAge(endless)).stanzas.length, 1);
  assert.ok(cancelled);
});

test("an age header has at most 1024 stanzas and 2 MiB", async () => {
  assert.equal((await inspectAge(withStanzas("-> a\n\n".repeat(1024)))).stanzas.length, 1024);
  await assertFails(inspectAge(withStanzas("-> a\n\n".repeat(1025))), "LIMIT_EXCEEDED", /1024/);
  const ofLength = (length) => withStanzas(`-> ${"a".repeat(length - 75)}\n\n`);
  assert.equal((await inspectAge(ofLength(2 ** 21))).headerLength, 2 ** 21 + 16);
  await assertFails(inspectAge(ofLength(2 ** 21 + 1)), "LIMIT_EXCEEDED", /longer than/);
});

test("age says what a file is when it cannot read it", async () => {
  const { to, me } = await keysOf();
  const binary = await sealAge(to, pattern(10));
  const armor = text(FROM_AGE.x25519);
  const utf16 = (bytes, place) => [...bytes].flatMap((byte) => place ? [0, byte] : [byte, 0]);
  const crlf = [...binary].flatMap((byte) => byte === 10 ? [13, 10] : [byte]);
  const cases = [
    [[], "TRUNCATED", /empty/],
    [text("age-enc"), "TRUNCATED", /inside its header/],
    [text("hello"), "MALFORMED", /not an age file/],
    [text("- milk\n- eggs\n"), "MALFORMED", /not an age file/],
    [await seal(generateSecretKey(), pattern(10)), "MALFORMED", /is a sealed stream/],
    [text("age-encryption.org/v2\n"), "UNSUPPORTED", /version "v2"/],
    [crlf, "MALFORMED", /line ends/],
    [concatBytes(text("Hello,\n"), armor), "MALFORMED", /text before/],
    ...[binary, armor].flatMap((file) => [
      [[0xef, 0xbb, 0xbf, ...file], "MALFORMED", /byte-order mark/],
      [[0xff, 0xfe, ...utf16(file, 0)], "MALFORMED", /UTF-16/],
      [utf16(file, 0), "MALFORMED", /UTF-16/],
      [utf16(file, 1), "MALFORMED", /UTF-16/],
    ]),
  ];
  for (const [bytes, code, message] of cases) {
    await assertFails(openAge(me, Uint8Array.from(bytes)), code, message);
    await assertFails(inspectAge(Uint8Array.from(bytes)), code, message);
  }
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { joinBytes } from "../../../internal/bytes.ts";
import { ArmorDecoder, armoredSize, ArmorEncoder } from "../../../stream/age/armor.ts";
import { assertBytes, assertFails, pattern, text } from "../../support/common.ts";

const BEGIN = "-----BEGIN AGE ENCRYPTED FILE-----";
const END = "-----END AGE ENCRYPTED FILE-----";

/** The armor of `bytes`, by the runtime's own base64. */
function reference(bytes) {
  const lines = btoa(String.fromCharCode(...bytes)).match(/.{1,64}/g) ?? [];
  return [BEGIN, ...lines, END, ""].join("\n");
}

function inSteps(bytes, step, work) {
  const parts = [];
  for (let i = 0; i < bytes.length; i += step) parts.push(work(bytes.subarray(i, i + step)));
  return parts;
}

function decode(armor, step = Infinity) {
  const decoder = new ArmorDecoder();
  const parts = inSteps(text(armor), step, (piece) => decoder.decode(piece).slice());
  decoder.finish();
  return joinBytes(parts);
}

test("armor agrees with btoa at every length and split", () => {
  for (let length = 0; length <= 200; length++) {
    const bytes = pattern(length).map((byte) => byte * 167 + length);
    const expected = reference(bytes);
    assert.equal(armoredSize(length), expected.length);
    for (const step of [1, 7, 47, 48, 49, 64, 65, 66, 131, 1000]) {
      const encoder = new ArmorEncoder();
      const parts = [...inSteps(bytes, step, (piece) => encoder.encode(piece)), encoder.finish()];
      assertBytes(joinBytes(parts), text(expected));
      assertBytes(decode(expected, step), bytes);
      assertBytes(decode(expected.replaceAll("\n", "\r\n"), step), bytes);
    }
  }
});

test("armor refuses a foreign character in any column, and names its line", async () => {
  const armor = reference(pattern(200));
  const secondLine = BEGIN.length + 1 + 65;
  for (let column = 0; column < 64; column++) {
    for (const character of ["*", " ", "_", "\0", "\r", "é"]) {
      const at = secondLine + column;
      const damaged = armor.slice(0, at) + character + armor.slice(at + 1);
      await assertFails(() => decode(damaged), "MALFORMED", /line [34] of the ASCII armor/);
    }
  }
});

test("armor that is cut anywhere is truncated", async () => {
  const armor = reference(pattern(100)).trimEnd();
  assertBytes(decode(armor), pattern(100));
  for (let length = 0; length < armor.length; length++) {
    await assertFails(() => decode(armor.slice(0, length)), "TRUNCATED");
  }
});

test("armor allows 1024 bytes of white space on either side, and no more", async () => {
  const armor = reference(pattern(5)).trimEnd();
  const spaces = " \t\r\n".repeat(256);
  assertBytes(decode(spaces + armor + spaces), pattern(5));
  await assertFails(() => decode(`\n${spaces}${armor}`), "LIMIT_EXCEEDED", /before/);
  await assertFails(() => decode(`${armor}${spaces}\n`), "LIMIT_EXCEEDED", /after/);
});

test("armor refuses an endless line without waiting for its end", async () => {
  const input = text(`${BEGIN}\n${"A".repeat(66)}`);
  await assertFails(() => new ArmorDecoder().decode(input), "MALFORMED", /longer than 64/);
});

test("pasted armor is refused with its own cause, and no other", async () => {
  const causes = [/indented/, /trailing white space/, /carriage return/, /is empty/];
  const pastings = [
    [0, (line) => `  ${line}\n`],
    [0, (line) => `\t${line}\r\n`],
    [0, (line) => `${" ".repeat(80)}${line}\n`],
    [1, (line) => `${line} \n`],
    [1, (line) => `${line}\t\r\n`],
    [1, (line) => `${line.padEnd(80)}\n`],
    [2, (line) => `${line}\r`],
    [2, (line) => `${line}\r\r\n`],
    [3, (line) => `${line}\n\n`],
    [3, (line) => `${line}\r\n\r\n`],
  ];
  const lines = reference(pattern(200)).trimEnd().split("\n");
  for (const [cause, paste] of pastings) {
    // Every line, or one alone: a full one, or the short one.
    for (const only of [undefined, 2, 5]) {
      const pasted = lines.map((line, i) => i === (only ?? i) ? paste(line) : `${line}\n`).join("");
      const { message } = await assertFails(() => decode(pasted), "MALFORMED", /piping it through/);
      assert.deepEqual(causes.filter((sign) => sign.test(message)), [causes[cause]], message);
    }
  }
});

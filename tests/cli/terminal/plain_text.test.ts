import assert from "node:assert/strict";
import { test } from "node:test";
import { plainText } from "../../../cli/terminal/plain_text.ts";
import { text } from "../../support/common.ts";

/** What a terminal is shown of `bytes`, cut in two at `at`, and whether that was all. */
async function shown(bytes, at) {
  let screen = "";
  const filter = plainText(([piece]) => void (screen += new TextDecoder().decode(piece)));
  try {
    for (const piece of [bytes.subarray(0, at), bytes.subarray(at)]) await filter.write([piece]);
    filter.end();
    return { screen, refused: false };
  } catch (error) {
    assert.equal(error.status, 2);
    return { screen, refused: true };
  }
}

test("plain text passes wherever it is cut", async () => {
  const screen = "café\t€ 😀\r\nשלום\n";
  for (let at = 0; at <= text(screen).length; at++) {
    assert.deepEqual(await shown(text(screen), at), { screen, refused: false });
  }
});

test("no control code and no binary byte passes, wherever it is cut", async () => {
  const faults = ["\x1b[2J", "\x9b2J", "\0", "\x07", "\b", "\x7f", "\rb", "\r"].map(text);
  for (const fault of [...faults, [0xff], [0xe2, 0x82]]) {
    const bytes = Uint8Array.of(97, 97, ...fault);
    for (let at = 0; at <= bytes.length; at++) {
      const { screen, refused } = await shown(bytes, at);
      assert.ok(refused && /^a*$/.test(screen), `${bytes} at ${at}`);
    }
  }
});

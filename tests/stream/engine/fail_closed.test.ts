// What happens when the code above the engine slips: each driver must fail, and never end cleanly.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PreparedKey } from "../../../aead/key.ts";
import { aes256Gcm } from "../../../aead/mod.ts";
import { bindCipher } from "../../../aead/primitive.ts";
import { transformWith } from "../../../stream/engine/pipe.ts";
import { pump } from "../../../stream/engine/pump.ts";
import { convertWhole } from "../../../stream/engine/whole.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { through } from "../../support/streams.ts";

const DRIVERS = [
  (conversion, input) => through(transformWith(conversion), input, [3]),
  (conversion, input) => convertWhole(input, "sealed", () => conversion),
  async (conversion, input) => {
    const blocks = [input];
    const output = [];
    const write = (pieces) => Promise.resolve(pieces.forEach((piece) => output.push(...piece)));
    await pump(conversion, () => Promise.resolve(blocks.pop()), write);
    return output;
  },
];

/** A format that copies chunks of 4 bytes, with `change` applied to its stage. */
function copying({ process = (input) => [input.slice()], change = (stage) => stage } = {}) {
  return { start: (begin) => change(begin({ codec: { size: 4, process } })) };
}

test("a stream closes only after its last chunk", async () => {
  const slips = [
    // As when a header's promise is taken for a stage, and its chunks never start.
    () => ({ write() {}, end() {} }),
    (stage) => ({ write: (bytes) => stage.write(bytes), end() {} }),
  ];
  for (const drive of DRIVERS) {
    assertBytes(await drive(copying(), pattern(10)), pattern(10));
    for (const change of slips) {
      await assertFails(drive(copying({ change }), pattern(10)), "UNSUPPORTED", /last chunk/);
    }
  }
});

test("a chunk that is not bytes fails the stream", async () => {
  const unawaited = Promise.resolve(pattern(4));
  for (const drive of DRIVERS) {
    for (const result of [undefined, [undefined], [unawaited], Promise.resolve([unawaited])]) {
      const process = (input, _, last) => last ? result : [input.slice()];
      await assertFails(
        drive(copying({ process }), pattern(10)),
        "UNSUPPORTED",
        /other than bytes/,
      );
    }
  }
});

test("an AEAD call resolves only with bytes, and of the right length", async () => {
  const keyGiving = (result) => {
    const operations = { seal: () => [result], open: () => result };
    const cipher = bindCipher({ backends: { noble: () => operations } }, pattern(32), "noble");
    return new PreparedKey(aes256Gcm, cipher, 16);
  };
  assertBytes(await keyGiving(pattern(4)).open(pattern(12), pattern(20)), pattern(4));
  for (const result of [{}, true, "four", new ArrayBuffer(4), pattern(0), pattern(5)]) {
    const key = keyGiving(result);
    await assertFails(key.open(pattern(12), pattern(20)), "UNSUPPORTED");
    await assertFails(key.decrypt(pattern(32)), "UNSUPPORTED");
    await assertFails(key.seal(pattern(12), pattern(4)), "UNSUPPORTED");
    const output = new Uint8Array(4);
    await assertFails(key.openInto(output, pattern(12), pattern(20)), "UNSUPPORTED");
    assert.deepEqual([...output], [0, 0, 0, 0]);
  }
});

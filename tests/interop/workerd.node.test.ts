import assert from "node:assert/strict";
import { test } from "node:test";
import { bundle } from "./hosts/bundle.ts";
import { portableFiles, runInWorkerd } from "./hosts/portable.ts";
import { withWorker } from "./hosts/workerd.ts";

for (const file of portableFiles()) test(`workerd: ${file}`, (t) => runInWorkerd(t, file));

// It takes a collection that is under way as a stream ends, so a large heap and many streams.
test("workerd survives garbage collection over many long streams", async () => {
  const script = await bundle(`import { OpenStream, seal } from "./stream/mod.ts";
    import { webRun } from "./bench/web_run.ts";
    const [key, data] = [new Uint8Array(32).fill(7), new Uint8Array(2 ** 26)];
    let sealed;
    async function fetch() {
      sealed ??= await seal(key, data);
      let length = 0;
      for (let i = 0; i < 4; i++) {
        const run = webRun((source) => source.pipeThrough(new OpenStream(key)));
        await run(sealed, (piece) => length += piece.length);
        await new Promise((resolve) => setTimeout(resolve));
      }
      return Response.json(length);
    }
    export default { fetch };`);
  await withWorker(script, {}, async (worker) => {
    for (let i = 0; i < 60; i++) {
      assert.equal(await (await worker.dispatchFetch("http://localhost/")).json(), 2 ** 28);
    }
  });
});

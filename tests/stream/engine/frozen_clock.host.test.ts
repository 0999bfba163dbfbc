import assert from "node:assert/strict";
import { test } from "node:test";
import { seal } from "../../../stream/mod.ts";

test("a stream lets a timer stop it where the clock stands still", async () => {
  const controller = new AbortController();
  const onProgress = ({ bytes }) => bytes === 1024 && setTimeout(() => controller.abort());
  const options = { chunkSize: 1024, provider: "noble", signal: controller.signal, onProgress };
  const { now } = performance;
  performance.now = () => 1;
  try {
    await assert.rejects(seal(new Uint8Array(32), new Uint8Array(2 ** 24), options), {
      name: "AbortError",
    });
  } finally {
    performance.now = now;
  }
});

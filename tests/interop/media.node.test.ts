import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";
import { test } from "node:test";
import { generateSecretKey, openSeekable, rangeResponse, seal } from "../../stream/mod.ts";
import { withBrowser } from "./hosts/chromium.ts";

const [RATE, SECONDS] = [48_000, 600];

/** Ten minutes of 16-bit silence, as a WAV file. */
function recording() {
  const wav = Buffer.alloc(44 + 2 * RATE * SECONDS);
  wav.write("RIFF....WAVEfmt ....................data");
  const words = { 4: wav.length - 8, 16: 16, 20: 0x1_0001, 24: RATE, 28: 2 * RATE, 32: 0x10_0002 };
  for (const [at, word] of Object.entries({ ...words, 40: wav.length - 44 })) {
    wav.writeUInt32LE(word, Number(at));
  }
  return wav;
}

test("an <audio> element seeks in a sealed file that rangeResponse serves", async () => {
  const key = generateSecretKey();
  const file = await openSeekable(key, await seal(key, recording()));
  const starts = [];
  const server = createServer(async ({ headers }, reply) => {
    starts.push(parseInt(headers.range?.slice("bytes=".length) ?? "0"));
    const response = await rangeResponse(new Request("http://localhost/", { headers }), file, {
      headers: { "content-type": "audio/wav", "cross-origin-resource-policy": "cross-origin" },
    });
    reply.writeHead(response.status, Object.fromEntries(response.headers));
    // The browser hangs up once it has enough, and may ask again for a 304, which has no body.
    await pipeline(response.body?.values() ?? [], reply).catch(() => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const html =
    `<audio preload="metadata" src="http://127.0.0.1:${server.address().port}/"></audio>`;
  try {
    const seen = await withBrowser({ "/": html }, async (browser, port) => {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${port}/`);
      await page.waitForFunction('document.querySelector("audio").readyState > 0');
      return page.evaluate(async () => {
        const audio = document.querySelector("audio");
        audio.currentTime = 540;
        await new Promise((onseeked, onerror) => Object.assign(audio, { onseeked, onerror }));
        return [audio.duration, audio.currentTime];
      });
    });
    assert.deepEqual(seen, [SECONDS, 540]);
    assert.ok(starts.some((start) => start > 2 * RATE * 530), `ranges began at ${starts}`);
  } finally {
    server.close().closeAllConnections();
  }
});

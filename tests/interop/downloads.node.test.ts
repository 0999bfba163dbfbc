// With SEALKIT_MODULES=1, each job also lists the modules that it downloads.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { bundle } from "./hosts/bundle.ts";
import { withBrowser } from "./hosts/chromium.ts";
import { download, JOBS } from "./hosts/downloads.ts";

for (const [name, { limit, source }] of Object.entries(JOBS)) {
  test(`${name}: a page downloads at most ${limit} KiB`, async (t) => {
    const { result, kib, files, modules } = await download(source);
    t.diagnostic(`${kib.toFixed(1)} KiB gzipped, in ${files} files`);
    if (process.env.SEALKIT_MODULES) t.diagnostic(modules.map((it) => it.join(" ")).join("\n"));
    assert.equal(result, true);
    assert.ok(kib > 0 && kib <= limit, `${kib.toFixed(1)} KiB`);
  });
}

// A service worker may not call import().
test("bundled without splitting, each job runs in a service worker", async () => {
  const files = { "/": "<!doctype html>" };
  const reply = `onmessage = (event) =>
    event.waitUntil(job().catch(String).then((result) => event.source.postMessage(result)));`;
  for (const [index, { source }] of Object.values(JOBS).entries()) {
    files[`/${index}/worker.js`] = await bundle(source + reply, { format: "iife" });
  }
  await withBrowser(files, async (browser, port) => {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${port}/`);
    for (const [index, name] of Object.keys(JOBS).entries()) {
      const result = await page.evaluate(`(async () => {
        const { installing } = await navigator.serviceWorker.register("/${index}/worker.js");
        installing.postMessage("start");
        return new Promise((resolve) => navigator.serviceWorker.onmessage = (it) => resolve(it.data));
      })()`);
      assert.equal(result, true, `${name}: ${result}`);
    }
  });
});

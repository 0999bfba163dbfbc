// Runs test files written for node:test in another host, and reports them as subtests.
import assert from "node:assert/strict";
import process from "node:process";
import { createContext, runInContext } from "node:vm";
import { findFiles } from "../../../scripts/tools.mjs";
import { bundleTests } from "./bundle.ts";
import { withBrowser } from "./chromium.ts";
import { withWorker } from "./workerd.ts";

const NOT_PORTABLE = /^tests\/(conformance|interop|examples|cli|std)\/|\.(host|node)\.test\.ts$/;

/** The portable test files; with PORTABLE_TESTS set, those whose path holds one of its words. */
export function portableFiles() {
  const words = (process.env.PORTABLE_TESTS ?? "").split(" ");
  return findFiles("tests", ".test.ts")
    .filter((file) => !NOT_PORTABLE.test(file) && words.some((word) => file.includes(word)));
}

function bundleFile(file, glue, options) {
  return bundleTests(
    `import { listTests, runTest } from "node:test"; import "./${file}"; ${glue}`,
    options,
  );
}

async function report(parent, tests, run) {
  assert.notEqual(tests.length, 0, "the file defines no test");
  for (const [index, { name, skip }] of tests.entries()) {
    let running = false;
    await parent.test(name, { skip, timeout: 600_000 }, async () => {
      running = true;
      const failure = await run(index).finally(() => running = false);
      if (failure !== null) throw Object.assign(new Error(failure), { stack: failure });
    });
    assert.ok(!running, `the host is stuck in "${name}", so the rest of the file cannot run`);
  }
}

/** Runs `file` in a new workerd. Each test is a request of its own, as each use would be. */
export async function runInWorkerd(parent, file) {
  const script = await bundleFile(
    file,
    `export default { async fetch({ url }) {
      const index = new URL(url).searchParams.get("test");
      return Response.json(index === null ? listTests() : await runTest(index));
    } };`,
  );
  await withWorker(script, {}, async (worker) => {
    const ask = async (query) => {
      const response = await worker.dispatchFetch(`http://localhost/${query}`);
      assert.ok(response.ok, response.ok ? "" : await response.text());
      return response.json();
    };
    await report(parent, await ask(""), (index) => ask(`?test=${index}`));
  });
}

/** Runs `file` in a new Chromium. */
export async function runInChromium(parent, file) {
  const files = {
    "/": "<!doctype html><title>tests</title>",
    "/tests.js": await bundleFile(file, "export { listTests, runTest };"),
  };
  await withBrowser(files, async (browser, port) => {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${port}/`);
    const call = (code) => page.evaluate(`import("/tests.js").then((tests) => tests.${code})`);
    await report(parent, await call("listTests()"), (index) => call(`runTest(${index})`));
  });
}

/** Runs `file` in the Firefox that `withFirefox` started. */
export async function runInFirefox(parent, file, firefox) {
  const url = firefox.serve(await bundleFile(file, "export { listTests, runTest };"));
  const call = (code) => firefox.evaluate(`import("${url}").then((tests) => tests.${code})`);
  await report(parent, await call("listTests()"), (index) => call(`runTest(${index})`));
}

/** What an edge sandbox takes from the realm around it. The language's own classes are new. */
const LENT = `crypto Crypto CryptoKey SubtleCrypto TextEncoder TextDecoder ReadableStream
  WritableStream TransformStream ByteLengthQueuingStrategy CountQueuingStrategy CompressionStream
  DecompressionStream TextEncoderStream TextDecoderStream Blob File Request Response Headers fetch
  URL URLSearchParams AbortController AbortSignal DOMException Event EventTarget MessageChannel atob
  btoa setTimeout clearTimeout setInterval clearInterval queueMicrotask structuredClone performance
  console`.split(/\s+/);

/** Runs `file` in a new `node:vm` context, where WebCrypto's promises and bytes are foreign. */
export async function runInForeignRealm(parent, file) {
  const glue = "globalThis.tests = { listTests, runTest };";
  const code = await bundleFile(file, glue, { define: { "import.meta": "{}" } });
  const realm = createContext(Object.fromEntries(LENT.map((name) => [name, globalThis[name]])));
  await runInContext(`(async () => { "use strict"; ${code} })()`, realm, { filename: file });
  await report(parent, realm.tests.listTests(), realm.tests.runTest);
}

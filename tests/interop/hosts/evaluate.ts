// Calls one exported function of a module in another host, and returns its result as JSON.
import { bundleTests } from "./bundle.ts";
import { withBrowser } from "./chromium.ts";
import { withWorker } from "./workerd.ts";

/** `options` are miniflare's. */
export async function callInWorkerd(file, name, options = {}) {
  const script = await bundleTests(
    `import { ${name} as call } from "./${file}";
    const reply = (status) => (body) => new Response(body, { status });
    export default {
      fetch: () => call().then(JSON.stringify).then(reply(200), (error) => reply(500)(error.stack)),
    };`,
  );
  return withWorker(script, options, async (worker) => {
    const response = await worker.dispatchFetch("http://localhost/");
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  });
}

/** `before` is a script that runs on the page first. */
export async function callInChromium(file, name, { host = "127.0.0.1", before = "" } = {}) {
  const files = {
    "/": `<!doctype html><script>${before}</script>`,
    "/call.js": await bundleTests(`export { ${name} as call } from "./${file}";`),
  };
  return withBrowser(files, async (browser, port) => {
    const page = await browser.newPage();
    await page.goto(`http://${host}:${port}/`);
    return page.evaluate('import("/call.js").then(({ call }) => call())');
  });
}

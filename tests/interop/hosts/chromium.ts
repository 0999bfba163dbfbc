import { once } from "node:events";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { findProgram } from "./programs.ts";

/** A name that the browser maps to loopback. Unlike localhost, it is not a secure origin. */
export const INSECURE_HOST = "insecure.test";

/**
 * Serves `files`, a map from path to text, on loopback, and runs `work(browser, port)` on a headless
 * Chromium that can resolve no other host.
 */
export async function withBrowser(files, work) {
  const server = createServer(({ url }, response) => {
    response.writeHead(url in files ? 200 : 404, {
      "content-type": `text/${url.endsWith(".js") ? "javascript" : "html"}; charset=utf-8`,
      // These give a secure page SharedArrayBuffer.
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-embedder-policy": "require-corp",
    }).end(files[url]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  let browser;
  try {
    browser = await chromium.launch({
      executablePath: findProgram("chromium"),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--no-proxy-server",
        `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
      ],
    });
    return await work(browser, server.address().port);
  } finally {
    await browser?.close();
    server.close();
  }
}

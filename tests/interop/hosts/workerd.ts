import { Miniflare } from "miniflare";

/** Runs `work` on a workerd that serves the bundled module `script`, without Node compatibility. */
export async function withWorker(script, options, work) {
  const worker = new Miniflare({
    modules: [{ type: "ESModule", path: "worker.js", contents: script }],
    compatibilityDate: "2026-04-01",
    host: "127.0.0.1",
    // By default miniflare downloads sample request metadata from Cloudflare.
    cf: false,
    outboundService: () => new Response("tests have no network", { status: 502 }),
    ...options,
  });
  try {
    await worker.ready;
    return await work(worker);
  } finally {
    await worker.dispose();
  }
}

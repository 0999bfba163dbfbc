// A headless Firefox, driven by a page that asks a loopback server for one expression at a time.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { text } from "node:stream/consumers";
import { findProgram } from "./programs.ts";

const PAGE = `<!doctype html><title>tests</title><script type="module">
  for (let reply = {};;) {
    const code = await (await fetch("/next", { method: "POST", body: JSON.stringify(reply) })).text();
    reply = await eval(code).then((value) => ({ value }), (error) => ({ error: String(error) }));
  }
</script>`;

/** Every other host is behind a proxy, which is the server, and that passes nothing on. */
const settings = (port) => ({
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": port,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": port,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "toolkit.telemetry.enabled": false,
  "dom.max_script_run_time": 0,
});

/** Runs `work({ serve, evaluate })`. `serve(script)` gives a URL; `evaluate` awaits a promise. */
export async function withFirefox(work) {
  const files = { "/": PAGE };
  const server = createServer(async (request, response) => {
    if (request.url === "/next") {
      return server.emit("reply", JSON.parse(await text(request)), response);
    }
    response.writeHead(request.url in files ? 200 : 404, {
      "content-type": `text/${request.url === "/" ? "html" : "javascript"}; charset=utf-8`,
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-embedder-policy": "require-corp",
    }).end(files[request.url]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const profile = mkdtempSync(join(tmpdir(), "sealkit-firefox-"));
  const lines = Object.entries(settings(port))
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
  writeFileSync(join(profile, "user.js"), lines.join(""));
  const flags = ["--headless", "--no-remote", "--profile", profile, `http://127.0.0.1:${port}/`];
  const env = { ...process.env, HOME: profile, MOZ_CRASHREPORTER_DISABLE: "1" };
  const child = spawn(findProgram("firefox"), flags, { stdio: "ignore", env });
  const exited = once(child, "exit");
  const gone = new AbortController();
  exited.then(() => gone.abort());
  const nextReply = () => once(server, "reply", { signal: gone.signal });
  try {
    let [reply, waiting] = await nextReply();
    return await work({
      serve(script) {
        const url = `/${Object.keys(files).length}.js`;
        files[url] = script;
        return url;
      },
      async evaluate(code) {
        waiting.end(code);
        [reply, waiting] = await nextReply();
        if (reply.error) throw new Error(reply.error);
        return reply.value;
      },
    });
  } finally {
    child.kill();
    await exited;
    server.close().closeAllConnections();
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}

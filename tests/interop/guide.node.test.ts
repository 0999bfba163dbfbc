// The code of docs/guide.md, run as it is printed.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { env, root } from "../../scripts/tools.mjs";
import { formatSecretKey, generateSecretKey, open, passphrase } from "../../stream/mod.ts";
import { assertBytes, pattern, text } from "../support/common.ts";
import { bundle } from "./hosts/bundle.ts";
import { withBrowser } from "./hosts/chromium.ts";
import { PROJECTS, run } from "./hosts/package.ts";
import { freePort, pause } from "./hosts/servers.ts";
import { withWorker } from "./hosts/workerd.ts";

const guide = fs.readFileSync(join(root, "docs/guide.md"), "utf8");
const blocks = [...guide.matchAll(/^```ts.*\n([^]*?)^```/gm)].map(([, code]) => code);
const [file, environment, database, handler, onDeno, onBun, page, worker, ...rest] = blocks;

const RUNTIMES = { deno: ["deno", "run", "-A"], bun: ["bun"], node: ["node"] };
const key = generateSecretKey();
const SEAL_KEY = formatSecretKey(key);
const data = pattern(300_000);
const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer());

/** A new folder that has `files`, inside a project that has installed the package. */
function folderWith(files) {
  const folder = fs.mkdtempSync(join(PROJECTS["the tarball"](), "guide-"));
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

test("every block of the guide has a test", () => assert.deepEqual([!!worker, rest], [true, []]));

for (const [runtime, command] of Object.entries(RUNTIMES)) {
  test(`a file, a key in the environment and a string, on ${runtime}`, () => {
    const folder = folderWith({ "my.key": SEAL_KEY, "notes.txt": data });
    const outputOf = (code) => {
      fs.writeFileSync(join(folder, "task.js"), code);
      return run(folder, "env", `SEAL_KEY=${SEAL_KEY}`, ...command, "task.js");
    };
    outputOf(file);
    assertBytes(fs.readFileSync(join(folder, "copy.txt")), data);
    assert.equal(outputOf(environment), "the only copy\n");
    assert.equal(outputOf(database), "+1 555 0100\n");
  });
}

for (const [runtime, lastLine] of [["deno", onDeno], ["bun", onBun]]) {
  test(`the server, on ${runtime}`, async (t) => {
    const port = await freePort();
    const cwd = folderWith({ "server.ts": handler + lastLine.replace("8000", port) });
    fs.mkdirSync(join(cwd, "files"));
    const [program, ...flags] = RUNTIMES[runtime];
    const options = { cwd, env: { ...env, SEAL_KEY }, stdio: "ignore" };
    const server = spawn(program, [...flags, "server.ts"], options);
    t.after(() => server.kill() && once(server, "exit"));
    const send = (name, init) => fetch(`http://127.0.0.1:${port}/${name}`, init);
    while (server.exitCode === null && !await send("").catch(() => pause())) continue;

    assert.equal((await send("film", { method: "PUT", body: data })).status, 201);
    const stored = fs.readFileSync(join(cwd, "files/film"));
    assertBytes(await open(key, stored, { context: "film" }), data);
    assertBytes(await bytesOf(await send("film")), data);
    const part = await send("film", { headers: { range: "bytes=65000-70000" } });
    assert.equal(part.status, 206);
    assertBytes(await bytesOf(part), data.subarray(65000, 70001));
    assert.equal((await send("..%2Fserver.ts")).status, 400);
  });
}

test("the page", async () => {
  const files = { "/": "<!doctype html>", "/page.js": await bundle(page) };
  await withBrowser(files, async (browser, port) => {
    const tab = await browser.newPage();
    await tab.goto(`http://127.0.0.1:${port}/`);
    const saved = tab.waitForEvent("download");
    await tab.evaluate(`import("/page.js")
      .then(({ sealForDownload }) => sealForDownload(new File(["hello"], "notes.txt"), "plum"))
      .then((link) => link.click())`);
    const download = await saved;
    assert.equal(download.suggestedFilename(), "notes.txt.sealed");
    const sealed = fs.readFileSync(await download.path());
    assertBytes(await open(passphrase("plum"), sealed), text("hello"));
  });
});

test("the Worker", async () => {
  await withWorker(await bundle(worker), { bindings: { SEAL_KEY } }, async (host) => {
    const post = async (path, body) =>
      bytesOf(await fetch(new URL(path, await host.ready), { method: "POST", body }));
    const sealed = await post("seal", data);
    assertBytes(await open(key, sealed), data);
    assertBytes(await post("open", sealed), data);
  });
});

// What a page downloads to do a job: the files that Chromium asks for, of a bundle that is split.
import { gzipSync } from "node:zlib";
import { basename } from "node:path";
import { bundleInPieces } from "./bundle.ts";
import { withBrowser } from "./chromium.ts";

const ROUND_TRIP = `
  const through = (stream) => new Response(new Blob(["the only copy"]).stream().pipeThrough(stream));
  const roundTrip = async (sealer, opener) =>
    await new Response(through(sealer).body.pipeThrough(opener)).text() === "the only copy";`;

/** Each job's `source` defines `job`, which resolves to true. `limit` is in gzipped KiB. */
export const JOBS = {
  "streams with a secret key": {
    limit: 16,
    source: `import { generateSecretKey, OpenStream, SealStream } from "sealkit/stream";
      ${ROUND_TRIP}
      export function job() {
        const key = generateSecretKey();
        return roundTrip(new SealStream(key), new OpenStream(key));
      }`,
  },
  "streams with an X25519 CryptoKey": {
    limit: 35,
    source: `import { identity, OpenStream, recipient, SealStream } from "sealkit/stream";
      ${ROUND_TRIP}
      export async function job() {
        const pair = await crypto.subtle.generateKey("X25519", false, ["deriveBits"]);
        return roundTrip(new SealStream(recipient(pair.publicKey)), new OpenStream(identity(pair)));
      }`,
  },
  "age streams with a key kept as an age string": {
    limit: 50,
    source: `import { AgeOpenStream, AgeSealStream } from "sealkit/age";
      import { x25519 } from "sealkit/pkey/x25519";
      import { identity, recipient } from "sealkit/stream";
      ${ROUND_TRIP}
      export async function job() {
        const copy = async (key) => x25519.importKey(await x25519.exportKey(key, { format: "age" }));
        const key = await x25519.generateKey();
        const sealer = new AgeSealStream(recipient(await copy(key.publicKey)));
        return roundTrip(sealer, new AgeOpenStream(identity(await copy(key))));
      }`,
  },
  "generate, sign and verify with Ed25519": {
    limit: 28,
    source: `import { ed25519, sign, verify } from "sealkit/pkey/ed25519";
      export async function job() {
        const [key, message] = [await ed25519.generateKey(), Uint8Array.of(1, 2, 3)];
        return verify(key.publicKey, await sign(key, message), message);
      }`,
  },
};

/**
 * Runs a job in a page. Gives its `result`, the gzipped `kib` that it fetched, and the `modules` in
 * those files with their minified sizes, largest first.
 */
export async function download(source) {
  const { outputFiles, metafile } = await bundleInPieces(source);
  const files = Object.fromEntries(outputFiles.map((it) => [`/${basename(it.path)}`, it.text]));
  const asked = new Set();
  const result = await withBrowser({ ...files, "/": "<!doctype html>" }, async (browser, port) => {
    const page = await browser.newPage();
    page.on("request", (request) => asked.add(new URL(request.url()).pathname));
    await page.goto(`http://127.0.0.1:${port}/`);
    return page.evaluate('import("/stdin.js").then(({ job }) => job())');
  });
  const fetched = Object.keys(files).filter((path) => asked.has(path));
  const bytes = fetched.reduce((sum, path) => sum + gzipSync(files[path], { level: 9 }).length, 0);
  const modules = fetched.flatMap((path) => Object.entries(metafile.outputs[`out${path}`].inputs))
    .map(([name, { bytesInOutput }]) => [name, bytesInOutput])
    .sort((a, b) => b[1] - a[1]);
  return { result, kib: bytes / 1024, files: fetched.length, modules };
}

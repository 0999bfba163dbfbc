// deno task start, bun start or npm start [-- FILE]:
// seals a real file, opens it, compares, and has a damaged copy refused.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { install, must, OWN, root, script, spawning } from "./tools.mjs";

// The runtime's own executable is a large file that every machine running this has.
const original = process.argv[2]
  ? resolve(process.env.INIT_CWD ?? ".", process.argv[2])
  : process.execPath;

install();
const folder = fs.mkdtempSync(join(tmpdir(), "sealkit-demo-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));
const at = (name) => join(folder, name);
// Deno and Bun run the sources as they are.
const main = OWN === "node" ? at("bin/main.js") : join(root, "cli", "main.ts");
if (OWN === "node") must("node", ["scripts/bundle_cli.mjs", at("bin")]);

function check(condition, failure) {
  if (condition) return;
  console.error(`The demo failed: ${failure}.`);
  process.exit(1);
}

function sealkit(args, expected = 0) {
  console.log(`\n$ sealkit ${args.join(" ")}`);
  const { status } = spawnSync(...spawning(...script(OWN, main, args), { cwd: folder }));
  check(status === expected, `the exit status was ${status}, not ${expected}`);
}

async function sha256(path) {
  const hash = createHash("sha256");
  for await (const piece of fs.createReadStream(path)) hash.update(piece);
  return hash.digest("hex");
}

function flipMiddleBit(path) {
  const fd = fs.openSync(path, "r+");
  const position = Math.floor(fs.fstatSync(fd).size / 2);
  const byte = new Uint8Array(1);
  fs.readSync(fd, byte, 0, 1, position);
  fs.writeSync(fd, Uint8Array.of(byte[0] ^ 1), 0, 1, position);
  fs.closeSync(fd);
  return position;
}

sealkit(["keygen", "-o", "demo.key"]);
sealkit(["seal", "-k", "demo.key", "-o", "file.sealed", original]);
sealkit(["inspect", "file.sealed"]);
sealkit(["open", "-k", "demo.key", "-o", "file.opened", "file.sealed"]);
const [before, after] = [await sha256(original), await sha256(at("file.opened"))];
console.log(`original: SHA-256 ${before}\nopened:   SHA-256 ${after}`);
check(before === after, "the opened file differs from the original");
console.log("They are the same.");

fs.copyFileSync(at("file.sealed"), at("damaged.sealed"));
console.log(`\nA copy, with one bit changed in byte ${flipMiddleBit(at("damaged.sealed"))}:`);
sealkit(["open", "-k", "demo.key", "-o", "damaged.opened", "damaged.sealed"], 1);
check(!fs.existsSync(at("damaged.opened")), "the damaged copy left an output file");
console.log("It was refused, and no output file was left.");

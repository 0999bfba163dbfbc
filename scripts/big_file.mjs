// node scripts/big_file.mjs [deno|bun|node] [GIB [stall]]
// Takes a 5 GiB file through seal and open, compares it byte for byte, and checks peak memory.
// With "stall", the output goes through a pipe whose reader waits before it takes the first byte.
// It needs bash, cmp, GNU time, and room for three such files in the temporary folder (TMPDIR).
import { createCipheriv, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { install, must, parseArguments } from "./tools.mjs";

const MAX_PEAK_MIB = 128;
const STALLED = ["-o", "pipefail", "-c", '"$@" | { sleep 5; cat > "$0"; }'];

install();
const { runtimes, filters: [gib = 5, stall] } = parseArguments();
if (!(gib > 0)) throw new Error(`the size is a number of GiB, not "${gib}"`);
if (stall && stall !== "stall") throw new Error(`only "stall" may follow the size, not "${stall}"`);
const folder = fs.mkdtempSync(join(tmpdir(), "sealkit-big-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));
const at = (name) => join(folder, name);
must("node", ["scripts/bundle_cli.mjs", at("bin")]);
must("node", [at("bin/main.js"), "keygen", "-o", at("key")]);

// A keystream never repeats, so a block in the wrong place cannot compare equal.
const keystream = createCipheriv("aes-128-ctr", randomBytes(16), randomBytes(16));
const zeros = new Uint8Array(2 ** 20);
for (let i = 0; i < gib * 1024; i++) {
  fs.appendFileSync(at("original"), keystream.update(zeros));
}

for (const runtime of runtimes) {
  const start = runtime === "deno" ? ["deno", "run", "-A"] : [runtime];
  for (const [job, from, to] of [["seal", "original", "sealed"], ["open", "sealed", "opened"]]) {
    const command = [...start, at("bin/main.js"), job, "-k", at("key"), at(from)];
    const timed = ["-f", "%e %M", "-o", at("usage"), ...command];
    if (stall) must("bash", [...STALLED, at(to), "time", ...timed]);
    else must("time", [...timed, "-o", at(to)]);
    const [seconds, kib] = fs.readFileSync(at("usage"), "utf8").split(" ").map(Number);
    const peak = Math.ceil(kib / 1024);
    const verdict = peak < MAX_PEAK_MIB ? "" : `, NOT UNDER ${MAX_PEAK_MIB}`;
    console.log(`${runtime} ${job}: ${gib} GiB in ${seconds} s, peak ${peak} MiB${verdict}`);
    if (verdict) process.exitCode = 1;
  }
  must("cmp", [at("original"), at("opened")]);
  console.log(`${runtime}: the same, byte for byte`);
  for (const name of ["sealed", "opened"]) fs.rmSync(at(name));
}

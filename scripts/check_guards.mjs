// npm run test:guards. Shows that the tests can fail: switches off one safety check at a time, in a
// copy of the project, and expects a named test to notice.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { env, install, root } from "./tools.mjs";

/** Each guard: its file, the text to replace and its replacement, and a test that must then fail. */
const GUARDS = {
  "tag check, in the stream": [
    "stream/sealed/chunks.ts",
    "if (!plaintext) {",
    "if (!(plaintext ??= input.slice(TAG_LENGTH))) {",
    "any byte flipped",
  ],
  // The first-use check drops such a provider, and the test misses it.
  "tag check, in the provider": ["aead/backends.ts", "decipher.final();", "", "on every provider"],
  "header MAC": [
    "stream/sealed/envelope.ts",
    "equalBytes(mac, bytes.subarray(-MAC_LENGTH))",
    "mac",
    "any byte flipped",
  ],
  "last-chunk rule": [
    "stream/engine/chunk_engine.ts",
    "this.#processBuffer(true);",
    "if (this.#filled > 0) this.#processBuffer(true);",
    "cut at any length",
  ],
  "chunk count": [
    "stream/sealed/chunks.ts",
    "last ? count(index + 1) : EMPTY",
    "EMPTY",
    "true count",
  ],
  "nonce counter": [
    "stream/sealed/chunks.ts",
    "nonce(index)",
    "nonce(0)",
    "dropped, repeated, swapped",
  ],
  "size check, sealing": [
    "stream/sealed/chunks.ts",
    "(last ? total !== size : total > size)",
    "false",
    "seals no last chunk",
  ],
  "size check, opening": [
    "stream/sealed/chunks.ts",
    "last && total !== (size ?? total)",
    "false",
    "another length than the header states",
  ],
};

install();
const copy = mkdtempSync(join(tmpdir(), "sealkit-guards-"));
try {
  const folders = ["internal", "aead", "kdf", "pkey", "stream", "tests/support", "tests/aead"];
  for (const path of [...folders, "tests/stream", "package.json"]) {
    cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"), "junction");
  const files = ["./tests/stream/sealed/damage.test.ts", "./tests/aead/aead.test.ts"];
  const passes = (name) =>
    spawnSync("bun", ["test", "--timeout=120000", "-t", name, ...files], { cwd: copy, env })
      .status === 0;

  for (const [guard, [file, from, to, name]] of Object.entries(GUARDS)) {
    const path = join(copy, file);
    const source = readFileSync(path, "utf8");
    if (!source.includes(from)) throw new Error(`${guard}: ${file} no longer has ${from}`);
    if (!passes(name)) throw new Error(`${guard}: "${name}" fails with the guard in place`);
    writeFileSync(path, source.replaceAll(from, to));
    const caught = !passes(name);
    writeFileSync(path, source);
    console.log(`${guard.padEnd(28)}${caught ? `caught by "${name}"` : "NOT CAUGHT"}`);
    if (!caught) process.exitCode = 1;
  }
} finally {
  rmSync(copy, { recursive: true });
}

// npm run test:guards. Shows that the tests can fail: switches off one safety check at a time, in a
// copy of the project, and expects a named test to notice.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { env, findFiles, install, root } from "./tools.mjs";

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
  "digest of a planned part": [
    "s3/plan/part.ts",
    "checkDigest(plan, part, await sha256(plaintext));",
    "",
    "never sent with two contents",
  ],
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
  "no close without last chunk": [
    "stream/engine/outlet.ts",
    "if (!this.#hasLast)",
    "if (false)",
    "closes only after its last chunk",
  ],
  "a chunk is bytes": [
    "stream/engine/outlet.ts",
    "Array.isArray(pieces) && pieces.every(isBytes)",
    "Array.isArray(pieces ??= [])",
    "a chunk that is not bytes",
  ],
  "an AEAD result is bytes": [
    "aead/primitive.ts",
    "if (total === length) return pieces;",
    "return pieces;",
    "resolves only with bytes",
  ],
  "a promise is known by then": [
    "internal/promises.ts",
    'typeof (value as Promise<T> | undefined)?.then === "function"',
    "value instanceof Promise",
    "sealed data opens whole",
  ],
};

install();
const copy = mkdtempSync(join(tmpdir(), "sealkit-guards-"));
try {
  const filter = (path) => !["node_modules", ".git", "dist"].includes(basename(path));
  for (const name of readdirSync(root).filter(filter)) {
    cpSync(join(root, name), join(copy, name), { recursive: true, filter });
  }
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"), "junction");
  const tests = findFiles("tests", ".test.ts").filter((file) => !file.startsWith("tests/interop/"));
  const passes = (name) => {
    const files = tests.filter((file) => readFileSync(join(root, file), "utf8").includes(name));
    if (files.length === 0) throw new Error(`no test is named "${name}"`);
    const args = ["test", "--timeout=120000", "-t", name, ...files.map((file) => `./${file}`)];
    return spawnSync("bun", args, { cwd: copy, env }).status === 0;
  };

  for (const [guard, [file, from, to, name]] of Object.entries(GUARDS)) {
    const path = join(copy, file);
    const source = readFileSync(path, "utf8");
    if (!source.includes(from)) throw new Error(`${guard}: ${file} no longer has ${from}`);
    if (!passes(name)) throw new Error(`${guard}: "${name}" fails with the guard in place`);
    writeFileSync(path, source.replaceAll(from, to));
    const caught = !passes(name);
    writeFileSync(path, source);
    console.log(`${guard.padEnd(30)}${caught ? `caught by "${name}"` : "NOT CAUGHT"}`);
    if (!caught) process.exitCode = 1;
  }
} finally {
  rmSync(copy, { recursive: true });
}

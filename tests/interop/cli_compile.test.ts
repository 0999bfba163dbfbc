// The command as one executable, made by the runtime that runs this test.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { assertExit, inFolder, runProgram } from "../support/cli.ts";
import { pattern, RUNTIME } from "../support/common.ts";
import { ROOT } from "../support/vectors.ts";

const COMPILE = {
  deno: ["compile", "-A", "--no-check", "--node-modules-dir=none", "--output"],
  bun: [
    "build",
    "--compile",
    ...["bunfig", "dotenv"].map((it) => `--no-compile-autoload-${it}`),
    "--outfile",
  ],
}[RUNTIME];

const offline = !process.env.DENORT_BIN && !process.env.SEALKIT_ONLINE;
const skip = COMPILE
  ? RUNTIME === "deno" && offline &&
    "deno compile needs DENORT_BIN or SEALKIT_ONLINE=1"
  : "Node has no compiler";

test(
  `a compiled executable runs the jobs that load on demand${skip ? `: ${skip}` : ""}`,
  { skip: !!skip },
  () =>
    inFolder(async ({ path, write }) => {
      const bundle = ["node", `${ROOT}scripts/bundle_cli.mjs`, path("bundle")];
      assertExit(await runProgram(bundle), 0);
      const compile = [process.execPath, ...COMPILE, "sealkit", "bundle/main.js"];
      assertExit(await runProgram(compile, { cwd: path() }), 0);
      write("in", pattern(3_000_000));
      // An executable that heeded these would print more, or find the passphrase.
      write("bunfig.toml", 'preload = ["./first.js"]');
      write("first.js", 'console.log("preloaded")');
      write(".env", "FROM_FOLDER=plum");
      const script = `set -e; rm -r bundle
        if ./sealkit seal --passphrase-env FROM_FOLDER -o never in; then exit 1; fi
        ./sealkit keygen -o key
        ./sealkit seal -k key -o sealed in
        ./sealkit open -k key sealed | cmp - in
        to=$(./sealkit keygen --type x25519 -o id)
        ./sealkit seal --format age -r $to in | ./sealkit open -k id | cmp - in
        ./sealkit verify -k key sealed`;
      const result = await runProgram(["sh", "-c", script], { cwd: path() });
      assert.equal(assertExit(result, 0).text, "sealed: OK, 3000000 bytes\n");
    }),
);

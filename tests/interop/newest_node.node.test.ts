import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { NODE_TYPESCRIPT, root } from "../../scripts/tools.mjs";
import { portableFiles } from "./hosts/portable.ts";
import { findProgram } from "./hosts/programs.ts";

test("the portable tests pass on the newest Node", (t) => {
  const { NODE_TEST_CONTEXT: _, ...env } = process.env;
  const flags = [...NODE_TYPESCRIPT, "--test", "--test-reporter=spec", "--test-concurrency=2"];
  const { status, stdout } = spawnSync(findProgram("node-newest"), [...flags, ...portableFiles()], {
    cwd: root,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  assert.equal(status, 0, stdout.slice(stdout.indexOf("failing tests:")));
  t.diagnostic(stdout.match(/(pass|skipped) \d+$/gm).join(", "));
});

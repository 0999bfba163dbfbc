import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { env, root, script } from "../../scripts/tools.mjs";
import { RUNTIME } from "../support/common.ts";

test("the MLS example routes on the label, and a changed label or a replay is refused", () => {
  const [command, args] = script(RUNTIME, "examples/mls_routing.ts");
  const output = execFileSync(command, args, { cwd: root, env, encoding: "utf8" });
  assert.deepEqual(output.trimEnd().split("\n"), [
    "server: group operations, epoch 1, to the digest",
    "server: group operations, epoch 1, to the pager",
    "member: refused with AUTH_FAILED",
    "member: [urgent] from leaf 0: disk is full",
    "member: [normal] from leaf 0: backup done",
    "member: refused with NO_MATCHING_KEY",
  ]);
});

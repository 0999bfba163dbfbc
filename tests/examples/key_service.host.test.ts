import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { env, root, script } from "../../scripts/tools.mjs";
import { RUNTIME } from "../support/common.ts";

test("the key service example calls the service once a slot, rotates, and recovers", () => {
  const [command, args] = script(RUNTIME, "examples/key_service.ts");
  const output = execFileSync(command, args, { cwd: root, env, encoding: "utf8" });
  assert.deepEqual(output.trimEnd().split("\n"), [
    "service: encrypt with first",
    "service: decrypt with first",
    "opened: payroll",
    "service: decrypt with first",
    "service: encrypt with second",
    "service: decrypt with second",
    "opened after rotation: payroll",
    "service: decrypt with first",
    "refused: the service has no key first",
    "opened with the recovery key: payroll",
  ]);
});

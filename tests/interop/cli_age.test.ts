// The command beside Debian's age and age-keygen.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExit, inFolder } from "../support/cli.ts";
import { pattern } from "../support/common.ts";

for (const keygen of ["age-keygen -o key", "sealkit keygen --type x25519 -o key"]) {
  test(`files pass both ways, binary and armored, with a key from ${keygen.split(" ")[0]}`, () =>
    inFolder(async ({ shell, write }) => {
      write("in", pattern(2 ** 21));
      const result = await shell(`set -e
        ${keygen} > /dev/null
        age-keygen -y key > recipients
        for armor in "" -a; do
          sealkit seal --format age $armor -r recipients in | age -d -i key | cmp - in
          age $armor -R recipients in | sealkit open -k key | cmp - in
          echo same
        done`);
      assert.equal(assertExit(result, 0).text, "same\nsame\n");
    }));
}

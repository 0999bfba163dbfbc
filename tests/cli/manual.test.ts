import assert from "node:assert/strict";
import { test } from "node:test";
import { COMMANDS, shownFlags } from "../../cli/manual.ts";
import { commandHelp, mainHelp } from "../../cli/terminal/help.ts";
import { assertExit, sealkit } from "../support/cli.ts";

test("help wraps between words at any width, and loses none", () => {
  for (const page of [mainHelp, ...COMMANDS.map((it) => (width) => commandHelp(it, width))]) {
    for (const width of [60, 80]) {
      assert.deepEqual(page(width).split("\n").filter((line) => line.length > width), []);
      assert.deepEqual(page(width).split(/\s+/), page(1000).split(/\s+/));
    }
  }
});

test("the man page and each shell's completions have every command and flag", async () => {
  for (const args of [["man"], ...["bash", "zsh", "fish"].map((shell) => ["completions", shell])]) {
    const text = assertExit(await sealkit(args), 0).text.replaceAll("\\-", "-");
    for (const command of COMMANDS) {
      for (const { name } of [command, ...shownFlags(command)]) {
        assert.ok(text.includes(name), name);
      }
    }
  }
  assertExit(await sealkit(["completions", "bsah"]), 2, /Did you mean bash\?/);
});

test("a mistyped command suggests the nearest", async () => {
  for (
    const [typed, meant] of [["sael", "seal"], ["decrypt", "open"], ["--verison", "--version"]]
  ) {
    assertExit(await sealkit([typed]), 2, new RegExp(`Did you mean ${meant}\\?`));
  }
});

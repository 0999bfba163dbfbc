// What the command asks of the system, seen through GNU time and strace.
import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { test } from "node:test";
import { assertExit, shellCommand, withKey } from "../support/cli.ts";

test("memory stays under 128 MiB for 512 MiB, with a reader that starts late", () =>
  withKey(async ({ shell, write, path, readText }) => {
    write("in", "");
    truncateSync(path("in"), 2 ** 29);
    const measured = (name, ...args) =>
      `/usr/bin/time -f %M -o ${name}.peak ${shellCommand([name, "-k", "key", ...args])}`;
    const script = `${measured("seal", "in")} | ${measured("open")} | { sleep 2; cmp - in; }`;
    assertExit(await shell(script), 0, /^$/);
    for (const name of ["seal", "open"]) {
      const peak = Number(readText(`${name}.peak`)) / 1024;
      assert.ok(peak > 0 && peak < 128, `${name} peaked at ${peak} MiB`);
    }
  }));

test("the file is synced before it gets its name, and its folder after", () =>
  withKey(async ({ shell, write, path, readText }) => {
    write("in", "data");
    const command = shellCommand(["seal", "-k", "key", "-fo", "out", "in"]);
    assertExit(await shell(`strace -f -y -o calls -e trace=fsync,/^rename ${command}`), 0);
    const calls = readText("calls").split("\n");
    const order = [
      /fsync\(.*\.sealkit-\w+\.tmp>/,
      /rename.*"out"/,
      RegExp(`fsync\\(\\d+<${path()}>`),
    ]
      .map((call) => calls.findIndex((line) => call.test(line)));
    assert.ok(0 <= order[0] && order[0] < order[1] && order[1] < order[2], calls.join("\n"));
  }));

import assert from "node:assert/strict";
import { test } from "node:test";
import { progressLine } from "../../../cli/terminal/progress.ts";

const GIB = 2 ** 30;

test("the bar shows the share done, the speed and the time left", () => {
  assert.equal(
    progressLine(5 * GIB, 20 * GIB, 40, 64),
    "[#####---------------]  25%    5.0 GiB  128.0 MiB/s  02:00 left",
  );
  assert.match(progressLine(1024, 1024 * 3662, 1, 80), / 1:01:01 left$/);
});

test("without a total, or past it, only the amount and the speed are shown", () => {
  for (const total of [undefined, 0, 100]) {
    assert.equal(progressLine(2048, total, 4, 80), "  2.0 KiB      512 B/s");
  }
});

test("the line never reaches the terminal's last column", () => {
  for (let columns = 1; columns < 120; columns++) {
    for (const total of [undefined, GIB, 2 ** 50]) {
      assert.ok(progressLine(GIB, total, 7, columns).length < columns);
    }
  }
});

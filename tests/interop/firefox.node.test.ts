import { test } from "node:test";
import { withFirefox } from "./hosts/firefox.ts";
import { portableFiles, runInFirefox } from "./hosts/portable.ts";

test("Firefox", (t) =>
  withFirefox(async (firefox) => {
    for (const file of portableFiles()) await t.test(file, (t) => runInFirefox(t, file, firefox));
  }));

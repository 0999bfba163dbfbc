import { test } from "node:test";
import { portableFiles, runInChromium } from "./hosts/portable.ts";

for (const file of portableFiles()) test(`Chromium: ${file}`, (t) => runInChromium(t, file));

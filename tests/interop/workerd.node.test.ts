import { test } from "node:test";
import { portableFiles, runInWorkerd } from "./hosts/portable.ts";

for (const file of portableFiles()) test(`workerd: ${file}`, (t) => runInWorkerd(t, file));

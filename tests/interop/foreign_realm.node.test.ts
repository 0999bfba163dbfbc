import { test } from "node:test";
import { portableFiles, runInForeignRealm } from "./hosts/portable.ts";

for (const file of portableFiles()) test(`node:vm: ${file}`, (t) => runInForeignRealm(t, file));

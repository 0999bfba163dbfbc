// deno task test:std [flags of deno test]
// A task cannot name `deno` itself: the task runner would load node_modules/.bin/deno as JavaScript.
import process from "node:process";
import { install, must } from "./tools.mjs";

install();
must("deno", ["test", "--allow-read", "--allow-write", ...process.argv.slice(2), "tests/std/"]);

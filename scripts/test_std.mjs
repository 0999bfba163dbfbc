// deno task test:std [flags of deno test]
// The @std packages have an import map of their own, so that nothing else needs JSR to install.
import process from "node:process";
import { install, must } from "./tools.mjs";

install();
const given = process.argv.slice(2);
const mapped = given.some((flag) => flag.startsWith("--import-map"));
const flags = mapped ? given : ["--import-map=tests/std/imports.json", ...given];
must("deno", ["test", "--allow-read", "--allow-write", ...flags, "tests/std/"]);

// Runs one of the benchmarks that drive other programs, and so run once, from Node.
import process from "node:process";
import { install, must, script } from "./tools.mjs";

const [file, ...args] = process.argv.slice(2);
for (const folder of [undefined, "bench", "tests/interop"]) install(folder);
must(...script("node", `bench/${file}`, args));

// npm run fuzz [-- deno|bun|node] [inputs for each target] [seed]
import { install, must, parseArguments, script } from "./tools.mjs";

install();
const { runtimes, filters } = parseArguments();
for (const runtime of runtimes) {
  console.log(`\n== ${runtime}`);
  must(...script(runtime, "tests/fuzz/long.ts", filters));
}

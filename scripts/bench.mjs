// npm run bench [-- deno|bun|node] [part of a benchmark's name ...]
import { findFiles, install, must, parseArguments, script } from "./tools.mjs";

install();
install("bench");
const { runtimes, filters } = parseArguments();
const files = findFiles("bench", ".bench.ts").filter((file) =>
  filters.length === 0 || filters.some((word) => file.includes(word))
);
for (const file of files) {
  for (const runtime of runtimes) {
    console.log(`\n== ${file} on ${runtime}`);
    must(...script(runtime, file));
  }
}

// npm test [-- deno|bun|node] [part of a file's path ...]
import { runTests } from "./run_tests.mjs";
import { findFiles, install } from "./tools.mjs";

install();
const files = findFiles("tests", ".test.ts").filter((file) =>
  !/^tests\/(interop|std)\//.test(file)
);
runTests(files, { together: true });

// npm test [-- deno|bun|node] [part of a file's path ...]
import { findFiles, install, runTests } from "./tools.mjs";

install();
runTests(findFiles("tests", ".test.ts").filter((file) => !/^tests\/(interop|std)\//.test(file)));

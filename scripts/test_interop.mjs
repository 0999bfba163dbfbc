// npm run test:interop [-- deno|bun|node] [part of a file's path ...]
// These tests need the system packages that .ci/run installs.
import { runTests } from "./run_tests.mjs";
import { findFiles, install } from "./tools.mjs";

install();
install("tests/interop");
runTests(findFiles("tests/interop", ".test.ts"));

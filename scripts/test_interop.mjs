// npm run test:interop [-- deno|bun|node] [part of a file's path ...]
// These tests need the system packages that .ci/run installs.
import { findFiles, install, runTests } from "./tools.mjs";

install();
install("tests/interop");
runTests(findFiles("tests/interop", ".test.ts"));

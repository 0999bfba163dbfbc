// npm run build: the JavaScript and types for Node, and the command, in dist/.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { install, must, root } from "./tools.mjs";

install();
rmSync(join(root, "dist"), { recursive: true, force: true });
must("tsc", ["-p", "tsconfig.build.json"]);
// The compiler has checked the command; what ships is the bundle, which starts faster.
rmSync(join(root, "dist", "cli"), { recursive: true });
must("node", ["scripts/bundle_cli.mjs", "dist/cli"]);
console.log("Built dist/. The command is dist/cli/main.js.");

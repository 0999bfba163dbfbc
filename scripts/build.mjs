// npm run build: the JavaScript and types for Node, and the command, in dist/.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { install, must, root } from "./tools.mjs";

install();
rmSync(join(root, "dist"), { recursive: true, force: true });
must("tsc", ["-p", "tsconfig.build.json"]);
// The compiler has checked the command; what ships is the bundle, which starts faster.
rmSync(join(root, "dist", "cli"), { recursive: true });
must("node", ["scripts/bundle_cli.mjs", "dist/cli"]);
// The bundle holds code of the dependencies, whose licences ask that their notices go with it.
const read = (...path) => readFileSync(join(root, ...path), "utf8");
const notices = Object.keys(JSON.parse(read("package.json")).dependencies)
  .map((name) => `${name}\n\n${read("node_modules", name, "LICENSE")}`);
writeFileSync(join(root, "dist", "cli", "LICENSES.txt"), notices.join("\n\n"));
console.log("Built dist/. The command is dist/cli/main.js.");

// npm run build: the JavaScript and types for Node, and the command, in dist/.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { HERE, install, must, root, script } from "./tools.mjs";

install();
rmSync(join(root, "dist"), { recursive: true, force: true });
must(...script(HERE, "node_modules/typescript/bin/tsc", ["-p", "tsconfig.build.json"]));
const read = (...path) => readFileSync(join(root, ...path), "utf8");
const notice = (name) => `${name}\n\n${read("node_modules", name, "LICENSE")}`;

// As a file of its own, Argon2's binary would need a setting in most bundlers.
const binary = readFileSync(join(root, "node_modules/@phi-ag/argon2/dist/argon2.wasm"));
writeFileSync(
  join(root, "dist/kdf/wasm/argon2_module.js"),
  `/*! ${notice("@phi-ag/argon2")}*/
const BINARY = "${binary.toString("base64")}";
export const compileArgon2 = () =>
  WebAssembly.compile(Uint8Array.from(atob(BINARY), (character) => character.charCodeAt(0)));
`,
);

// The compiler has checked the command; what ships is the bundle, which starts faster.
rmSync(join(root, "dist", "cli"), { recursive: true });
must(...script(HERE, "scripts/bundle_cli.mjs", ["dist/cli"]));
// The bundle holds code of the dependencies, whose licences ask that their notices go with it.
const notices = Object.keys(JSON.parse(read("package.json")).dependencies).map(notice);
writeFileSync(join(root, "dist", "cli", "LICENSES.txt"), notices.join("\n\n"));
console.log("Built dist/. The command is dist/cli/main.js.");

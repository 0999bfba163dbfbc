// npm run programs [-- NAME ...]
// Installs the peer programs that are missing: Debian's with apt-get, and conda-forge's with
// micromamba, into a cache folder.
import { rmSync } from "node:fs";
import process from "node:process";
import {
  condaFolder,
  findProgram,
  lookForProgram,
  PROGRAMS,
} from "../tests/interop/hosts/programs.ts";
import { must } from "./tools.mjs";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROGRAMS);
if (!names.every((name) => Object.hasOwn(PROGRAMS, name))) {
  console.error(`the programs are: ${Object.keys(PROGRAMS).join(", ")}`);
  process.exit(2);
}
const missing = names.filter((name) => !lookForProgram(name)).map((name) => PROGRAMS[name]);
const from = (source) => [...new Set(missing.flatMap((program) => program[source] ?? []))];

if (from("debian").length > 0) {
  const [first, ...rest] = [...process.getuid() === 0 ? [] : ["sudo"], "env"];
  const apt = (...args) =>
    must(first, [...rest, "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...args]);
  apt("update");
  apt("install", "-y", "--no-install-recommends", ...from("debian"));
}
for (const spec of from("conda")) {
  if (!lookForProgram("micromamba")) {
    console.error(`${spec} comes from conda-forge: install micromamba, or set MICROMAMBA`);
    process.exit(1);
  }
  console.log(`Installing ${spec} in ${condaFolder(spec)}`);
  // What an interrupted install left would be refused.
  rmSync(condaFolder(spec), { recursive: true, force: true });
  const flags = ["-y", "-q", "--override-channels", "-c", "conda-forge", "-p", condaFolder(spec)];
  must(findProgram("micromamba"), ["create", ...flags, spec]);
}
names.forEach(findProgram);

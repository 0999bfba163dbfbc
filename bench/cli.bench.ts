// The start-up of the command as it ships. Its speed on a large file is a row of table/.
import { writeFileSync } from "node:fs";
import process from "node:process";
import { runtime } from "../internal/runtime.ts";
import { withCommand } from "./built_command.ts";
import { roundsOr, row } from "./harness.ts";

const MAX_START_UP = 30;

const script = [process.execPath, ...runtime() === "deno" ? ["run", "-A"] : []];
const sealkit = (line: string): string[] => [...script, "bin/main.js", ...line.split(" ")];

await withCommand(async ({ path, run, time }) => {
  writeFileSync(path("bin/empty.js"), "");
  writeFileSync(path("small"), "a small file");
  run(sealkit("seal -k key -o small.sealed small"));
  const { empty, ...jobs } = await time({
    "empty": [...script, "bin/empty.js"],
    "--version": sealkit("--version"),
    "seal a small file": sealkit("seal -k key -o out small"),
    "open a small file": sealkit("open -k key -o out small.sealed"),
  }, roundsOr(25));
  console.log("\nThe command's start-up");
  row("an empty script", `${(empty / 1e6).toFixed(1)} ms`);
  for (const [name, total] of Object.entries(jobs)) {
    const extra = (total - empty) / 1e6;
    const figure = `${extra < 0 ? "" : "+"}${extra.toFixed(1)} ms`;
    const verdict = extra <= MAX_START_UP ? "met" : "MISSED";
    row(name, figure, ` (target at most ${MAX_START_UP}: ${verdict})`);
  }
});

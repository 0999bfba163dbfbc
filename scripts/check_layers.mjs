// node scripts/check_layers.mjs FILE...: fails on a circle of imports, or one against the layers.
import { readFileSync } from "node:fs";
import process from "node:process";
import { importFaults } from "./layers.mjs";

const faults = importFaults(
  process.argv.slice(2).map((file) => [file, readFileSync(file, "utf8")]),
);
for (const fault of faults) console.error(fault);
process.exit(faults.length > 0 ? 1 : 0);

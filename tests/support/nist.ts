// NIST's CAVP response files.
import { readVectorText } from "./vectors.ts";

/**
 * The cases of a file: one for each line named `last`, with every value set so far, since a key is
 * stated once for the cases after it. `section` and `mod` are the bracketed headings above the case.
 */
export function readCavp(path, last) {
  const cases = [];
  const state = {};
  for (const [index, line] of readVectorText(`nist/${path}`).split(/\r?\n/).entries()) {
    const heading = /^\[(mod = )?(.*)\]/.exec(line);
    const [, name, value] = /^(\w+) = (.*?)\s*$/.exec(line) ?? [];
    if (heading) state[heading[1] ? "mod" : "section"] = heading[2];
    if (name) state[name] = value;
    if (name === last) {
      cases.push({ ...state, line: index + 1, valid: value.startsWith("P") });
    }
  }
  return cases;
}

export const integer = (digits) => BigInt(`0x${digits}`);

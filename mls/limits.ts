import { checkInteger } from "../internal/options.ts";
import type { RatchetLimits } from "./secret_tree.ts";

/** The limits that a caller can set. */
export interface Limits extends RatchetLimits {
  readonly maxMessageSize: number;
}

/** The most leaves that a group's tree may have. */
export const MAX_MEMBERS: number = 1_048_576;

const DEFAULTS: Limits = {
  reorderWindow: 128,
  maxSkippedGenerations: 1024,
  maxMessageSize: 16_777_216,
};

/** Checks the limits among a caller's options, and takes the missing ones from `base`. */
export function checkLimits(options: Partial<Limits>, base: Limits = DEFAULTS): Limits {
  const check = (name: keyof Limits, min: number, max: number): number =>
    checkInteger(options[name] === undefined ? base[name] : options[name], name, min, max);
  return {
    reorderWindow: check("reorderWindow", 0, 65_536),
    maxSkippedGenerations: check("maxSkippedGenerations", 0, 65_536),
    // Half of what a length header can state, since the signed form adds the group context.
    maxMessageSize: check("maxMessageSize", 1, 536_870_912),
  };
}

// Rules that the generators of RSA, DSA and DH share.
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { checkFlag } from "../controls.ts";
import type { Task } from "../key_type.ts";

/** The default size, and the least that is generated without `allowWeakSize`. */
export const STRONG_BITS = 2048;

/** Refuses to generate something weak, which `what` describes, without the caller's opt-in. */
export function checkStrength(weak: boolean, allowWeakSize: unknown, what: string): void {
  if (checkFlag(allowWeakSize, "allowWeakSize") || !weak) return;
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${what} is too weak for a new key; set allowWeakSize to generate it all the same`,
  );
}

/** Returns the `bits` option, if it is from `min` to `max` and either strong or allowed. */
export function checkSize(
  { bits = STRONG_BITS, allowWeakSize }: { bits?: unknown; allowWeakSize?: unknown },
  min: number,
  max: number,
): number {
  const size = checkInteger(bits, "bits", min, max);
  checkStrength(size < STRONG_BITS, allowWeakSize, `a size below ${STRONG_BITS} bits`);
  return size;
}

/** Refuses work that is about to be done without WebCrypto, if the caller pinned WebCrypto. */
export function refuseWebCrypto(task: Task, what: string): void {
  if (task.provider !== "webcrypto") return;
  throw new SealkitError("UNSUPPORTED", `the webcrypto provider cannot generate ${what}`);
}

/**
 * Whether `node:crypto` may generate. It reports no progress and cannot be stopped, so where there
 * is a signal it gets only work that is `brief`.
 */
export function isUnattended(
  { observed, signal, provider = "node" }: Task,
  brief: boolean,
): boolean {
  return provider === "node" && !observed && (brief || !signal);
}

/** The error of a check that failed for `reason`. */
export function invalidKey(reason: string): SealkitError {
  return new SealkitError("INVALID_KEY", reason);
}

// Keys that are themselves under a passphrase. Unlocking one may ask a person, so both formats try
// these only after every other key has failed on every slot.
import type { Bytes } from "../../internal/bytes.ts";
import type { Identity } from "./recipient.ts";

/** The keys behind a locked identity. */
export interface Lock {
  /** The public key, as `recipient()` wraps it, where the file shows it in the clear. */
  readonly recipient?: object;
  /** Gives the keys, after asking for the passphrase if that has not been done yet. */
  open(signal: AbortSignal): Promise<readonly (Bytes | Identity)[]>;
}

/** The lock of each locked identity. */
export const locks: WeakMap<object, Lock> = /* @__PURE__ */ new WeakMap();

/** `keys` in the rounds in which to try them: all that are at hand, and then each locked one. */
export function inRounds<T extends object>(keys: readonly T[]): T[][] {
  const locked = keys.filter((key) => locks.has(key));
  return [keys.filter((key) => !locks.has(key)), ...locked.map((key) => [key])];
}

/** Each slot with each key, round by round, until `isSettled` says before a round that it is. */
export function* attempts<S, K>(
  rounds: readonly (readonly K[])[],
  slots: readonly S[],
  isSettled?: () => boolean,
): Generator<[S, K]> {
  for (const round of rounds) {
    if (isSettled?.()) return;
    for (const slot of slots) for (const key of round) yield [slot, key];
  }
}

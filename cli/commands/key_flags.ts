// The flags that name keys, as far as they can be checked without reading any.
import { UsageError } from "../errors.ts";
import type { FlagValues } from "../table.ts";
import { isStdin } from "./input.ts";
import { KEY_FLAGS } from "./table.ts";

export type KeyFlags = FlagValues<typeof KEY_FLAGS>;
export type PassphraseFlags = Pick<KeyFlags, "passphrase" | "passphrase-file" | "passphrase-env">;

/** The `--to-…` flags, under the names that they have without it. */
export function newKeyFlags(
  flags: { [Name in keyof KeyFlags as `to-${Name}`]: KeyFlags[Name] },
): KeyFlags {
  const names = Object.keys(KEY_FLAGS) as (keyof KeyFlags)[];
  return Object.fromEntries(names.map((name) => [name, flags[`to-${name}`]])) as KeyFlags;
}

export function countPassphrases(flags: PassphraseFlags): number {
  return +flags.passphrase + flags["passphrase-file"].length + flags["passphrase-env"].length;
}

export function countKeys(flags: KeyFlags): number {
  return countPassphrases(flags) + flags.key.length + flags["key-env"].length +
    flags.recipient.length;
}

export function checkOnePassphrase(flags: PassphraseFlags): void {
  if (countPassphrases(flags) > 1) throw new UsageError("a file can have only one passphrase");
}

/** Checks the keys to seal to. `prefix` starts their options' names. */
export function checkSealingFlags(flags: KeyFlags, prefix: string = "--"): void {
  checkOnePassphrase(flags);
  if (countKeys(flags) > 0) return;
  throw new UsageError("no key to seal to was given", [
    `Use ${prefix}key FILE, ${prefix}recipient RECIPIENT or ${prefix}passphrase.`,
  ]);
}

export function noOpeningKey(): UsageError {
  return new UsageError("no key to open with was given", ["Use --key FILE or --passphrase."]);
}

/** Checks the keys to open with. With `mayAsk`, there need be none. */
export function checkOpeningFlags(flags: KeyFlags, mayAsk: () => boolean = () => false): void {
  if (flags.recipient.length > 0) {
    throw new UsageError("a recipient is a public key, which opens nothing", [
      "Give its private key with -k FILE.",
    ]);
  }
  if (countKeys(flags) === 0 && !mayAsk()) throw noOpeningKey();
}

/** Refuses to read two things from standard input: the first would leave nothing for the second. */
export function checkStdinOnce(input: string | undefined, ...keys: KeyFlags[]): void {
  const paths = keys.flatMap((it) => [...it.key, ...it.recipient, ...it["passphrase-file"]]);
  if ([input, ...paths].filter(isStdin).length <= 1) return;
  throw new UsageError("standard input can carry the data or one key, but not both");
}

// The options of the keyring's calls, and their input.
import { type Bytes, copyBytes, isBytes, typeName, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions, checkTaskOptions } from "../internal/options.ts";
import { type Item, readItems } from "./items.ts";

/** The text of a key file, or its bytes in any encoding. An unset variable is refused. */
export type KeyText = string | Uint8Array | null | undefined;

/** Options of both calls. */
export interface KeyringOptions {
  /** Is told of each key that is left out, with its line; `console.warn` by default. */
  onWarning?: (message: string) => void;
  /** Stops the work, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

/** Options of `parseRecipients`. */
export interface RecipientsOptions extends KeyringOptions {
  /** What will be sealed, so that the keys of an SSH list which it cannot take are left out. */
  format?: "sealkit" | "age";
}

/** Options of `parseIdentities`. */
export interface IdentitiesOptions extends KeyringOptions {
  /**
   * Unlocks encrypted keys. A function is asked only once such a key is needed, which is after all
   * other keys have failed. It may give several passphrases, which are tried in turn.
   */
  passphrase?: string | (() => string | readonly string[] | Promise<string | readonly string[]>);
}

/** Checks the arguments of the call `where`, and reads its input. */
export async function readArguments<T extends KeyringOptions>(
  input: KeyText,
  options: T | undefined,
  more: readonly (keyof T & string)[],
  where: string,
): Promise<Partial<T> & { items: Item[]; onWarning(message: string): void }> {
  const given = { ...checkOptions(options, ["onWarning", "signal", ...more], where) };
  checkTaskOptions(given);
  const { onWarning = (message: string): void => console.warn(`sealkit: ${message}`) } = given;
  if (typeof onWarning !== "function") {
    throw new SealkitError("INVALID_ARGUMENT", "onWarning must be a function");
  }
  if (typeof input !== "string" && !isBytes(input)) {
    const hint = input ?? false ? "" : ": is the environment variable set?";
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `${where} takes a string or a Uint8Array, not ${typeName(input)}${hint}`,
    );
  }
  const copy: string | Bytes = isBytes(input) ? copyBytes(input, "the key file") : input;
  const items = await readItems(copy, given.signal).finally(() => isBytes(copy) && wipe(copy));
  return { ...given, onWarning, items };
}

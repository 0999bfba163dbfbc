// The keys of a run, which serve for many files.
import { isBytes } from "../../internal/bytes.ts";
import { checkRecipients } from "../../stream/sealed/envelope.ts";
import {
  type CheckedKey,
  checkKeys,
  type Identity,
  type OpenKeys,
  type SealKeys,
  wipeKeys,
} from "../../stream/slots/recipient.ts";

/**
 * The keys for each kind of work.
 *
 * @internal
 */
export interface TreeKeys {
  /** To seal to. */
  sealKeys?: SealKeys;
  /** To open and verify with, and the old keys of a rewrap. */
  openKeys?: OpenKeys;
  /** The new keys of a rewrap. */
  newKeys?: SealKeys;
  /** The private halves of public keys among `newKeys`, to recognise a file that is done. */
  newIdentities?: OpenKeys;
  /** The most that an age file's passphrase may cost, as for `openAge`. */
  maxWorkFactor?: number;
}

/** Lends `work` checked copies of the keys. A name that is there must have keys. */
export async function withTreeKeys<T>(
  given: TreeKeys,
  work: (keys: TreeKeys) => Promise<T>,
): Promise<T> {
  const keys: TreeKeys = { maxWorkFactor: given.maxWorkFactor };
  try {
    for (const name of ["sealKeys", "newKeys"] as const) {
      if (name in given) keys[name] = checkRecipients(given[name]);
    }
    for (const name of ["openKeys", "newIdentities"] as const) {
      if (name in given) keys[name] = checkKeys<Identity>(given[name], "unwrap");
    }
    return await work(keys);
  } finally {
    wipeKeys(Object.values(keys).flat());
  }
}

/** Those of the new keys that can show whether a file has them. */
export function provingKeys({ newKeys, newIdentities = [] }: TreeKeys): CheckedKey<Identity>[] {
  const opens = (key: unknown): boolean => isBytes(key) || "unwrap" in (key as object);
  return [newKeys, newIdentities].flat().filter(opens) as CheckedKey<Identity>[];
}

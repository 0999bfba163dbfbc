// The one key in a file, a string or a JWK, whatever its notation.
import type { Bytes } from "../../internal/bytes.ts";
import type { AnyKey } from "../key.ts";
import { findKey, type Found, fromJwk, only } from "./find_key.ts";
import { type Codec, passphraseRequired } from "./forms.ts";
import { readFound } from "./read_found.ts";

/** What opens an encrypted key. */
export interface Unlock {
  readonly passphrase: Bytes | undefined;
  readonly signal: AbortSignal | undefined;
}

async function readOne(codecs: readonly Codec[], found: Found, unlock: Unlock): Promise<AnyKey> {
  const { passphrase, signal } = unlock;
  // First, so that nobody is asked for a passphrase that cannot help.
  const read = await readFound(codecs, found, signal);
  if (Array.isArray(read)) return only(read, (key) => key);
  if (!passphrase) throw passphraseRequired();
  return only(await read.unlock(passphrase, signal), (key) => key);
}

/** The key in a file's bytes or text. */
export function readKeyFile(
  codecs: readonly Codec[],
  file: string | Bytes,
  unlock: Unlock,
): Promise<AnyKey> {
  return readOne(codecs, findKey(file), unlock);
}

/** The key in a JWK or a JWK set. */
export function readKeyObject(
  codecs: readonly Codec[],
  value: unknown,
  unlock: Unlock,
): Promise<AnyKey> {
  return readOne(codecs, fromJwk(value), unlock);
}

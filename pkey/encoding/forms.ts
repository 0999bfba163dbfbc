// The forms that only some key types have, and the choice of a codec.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { type MacKey, mismatchedPair, type PrivateKey, type PublicKey } from "../key.ts";
import type { KeyCodec } from "../key_codec.ts";
import type { Awaitable } from "../key_type.ts";

type RawKey = PrivateKey | PublicKey | MacKey;

/** A codec that may also have the forms without any structure. */
export interface Codec extends KeyCodec {
  readonly raw?: {
    read(bytes: Bytes, isPrivate: boolean, curve?: string): Awaitable<RawKey>;
    /** A new array with the secret of a private or MAC key, or else the public value. */
    write(key: RawKey, compressed: boolean): Bytes;
  };
  /** The Bech32 prefixes, in lower case, under which age stores the raw form. */
  readonly age?: { readonly public: string; readonly private: string };
}

/**
 * Reads with the first codec that `accepts` the input and does not find it `UNSUPPORTED`: EC and
 * SM2 keys differ by their curve alone. `what` names the input if no codec accepts it, and
 * the error then lists the types of `codecs`, so pass only those that have the form.
 */
export async function readWithFirst<K>(
  codecs: readonly Codec[],
  accepts: (codec: Codec) => boolean,
  read: (codec: Required<Codec>) => K | Promise<K>,
  what: string,
): Promise<K> {
  let refusal: SealkitError | undefined;
  for (const codec of codecs.filter(accepts)) {
    try {
      return await read(codec as Required<Codec>);
    } catch (error) {
      if (!(error instanceof SealkitError) || error.code !== "UNSUPPORTED") throw error;
      refusal ??= error;
    }
  }
  const names = codecs.map(({ type }) => type.name).join(", ");
  const choices = names && `; the key types in this form are ${names}`;
  throw refusal ?? new SealkitError("UNSUPPORTED", `${what} is not supported${choices}`);
}

/** Returns `key` if `stated` is its public key. Data sealed to any other could never be opened. */
export function checkPair(key: PrivateKey, stated: PublicKey): PrivateKey {
  if (stated.equals(key)) return key;
  throw mismatchedPair();
}

/** Turns a passphrase into the plaintext of an encrypted key. */
export type Decrypt = (passphrase: Bytes, signal?: AbortSignal) => Promise<Bytes>;

/** Private keys under a passphrase, whose cipher and costs have been checked. */
export interface LockedKeys {
  /** Where the file shows it in the clear. */
  readonly publicKey?: PublicKey;
  unlock(passphrase: Bytes, signal?: AbortSignal): Promise<PrivateKey[]>;
}

/** The error for an encrypted key that came without its passphrase. */
export function passphraseRequired(): SealkitError {
  return new SealkitError("PASSPHRASE_REQUIRED", "the key is encrypted; give its passphrase");
}

/** The one error for a key that does not decrypt, however far the result could be read. */
export function wrongPassphrase(): SealkitError {
  return new SealkitError("AUTH_FAILED", "the passphrase is wrong, or the key is damaged");
}

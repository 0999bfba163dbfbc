// What the key types have in common whose keys are plain strings of bytes.
import { type Bytes, equalBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import {
  createPrivateKey,
  createPublicKey,
  type KeyTypeName,
  mismatchedPair,
  type PublicKey,
} from "./key.ts";
import type { KeyType, RawKeyType } from "./key_type.ts";

/** The shape of a type's keys. */
export interface RawShape {
  readonly name: KeyTypeName;
  /** The size that OpenSSL reports. */
  readonly bits: number;
  readonly privateLength: number;
  readonly publicLength: number;
  /** The public key of a secret, by noble. */
  publicOf(secret: Bytes): Bytes;
}

/** A key type of this shape, with the generator and the operations that `rest` gives. */
export function rawKeyType(
  shape: RawShape,
  rest: Omit<KeyType<Bytes, Bytes>, "name" | "workload">,
): RawKeyType {
  const { name, bits, privateLength, publicLength } = shape;
  const copy = (raw: Uint8Array, length: number, kind: string): Bytes => {
    if (raw.length === length) return new Uint8Array(raw);
    throw new SealkitError(
      "INVALID_KEY",
      `an ${name} ${kind} key has ${length} bytes, not ${raw.length}`,
    );
  };
  const type: RawKeyType = {
    name,
    workload: "ecx",
    privateLength,
    publicLength,
    publicKey: (raw) => createPublicKey(type, copy(raw, publicLength, "public"), { bits }),
    privateKey(raw) {
      const secret = copy(raw, privateLength, "private");
      const publicKey = (): PublicKey => type.publicKey(shape.publicOf(secret));
      return createPrivateKey(type, secret, { details: { bits }, publicKey });
    },
    equalPublic: equalBytes,
    checkPrivate(secret, publicKey) {
      if (!equalBytes(shape.publicOf(secret), publicKey)) throw mismatchedPair();
    },
    ...rest,
  };
  return type;
}

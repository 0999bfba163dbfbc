// The `rsa-oaep` slot: the file key under RSA-OAEP with SHA-256, MGF1-SHA-256 and an empty label.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { PrivateKey, PublicKey } from "../../pkey/key.ts";
import { decrypt, encrypt } from "../../pkey/operations.ts";

/** The shortest modulus. */
export const MIN_RSA_BITS = 2048;

// Spelled out, so that the stored format does not hang on the defaults of `encrypt`.
const OAEP = { padding: "oaep", digest: "sha256", mgf1Digest: "sha256" } as const;

/** The body of a slot for `key`. */
export function wrapRsa(key: PublicKey, fileKey: Bytes): Promise<Bytes> {
  return encrypt(key as PublicKey<"RSA">, fileKey, OAEP);
}

/** The file key in `body`, if it was encrypted to `key`. */
export async function unwrapRsa(key: PrivateKey, body: Bytes): Promise<Bytes | undefined> {
  if (body.length < MIN_RSA_BITS / 8) {
    throw new SealkitError(
      "MALFORMED",
      `the header is damaged: a slot of type rsa-oaep cannot have ${body.length} bytes`,
    );
  }
  if (body.length !== Math.ceil(key.details.bits / 8)) return undefined;
  try {
    return await decrypt(key as PrivateKey<"RSA">, body, OAEP);
  } catch (error) {
    if ((error as SealkitError).code === "AUTH_FAILED") return undefined;
    throw error;
  }
}

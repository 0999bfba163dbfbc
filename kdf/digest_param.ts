import { type Digest, getDigest } from "../internal/digests.ts";

let lastName: string | undefined;
let lastDigest: Digest;

/** `getDigest`, remembering the last answer: parsing the name would be felt in a small HKDF call. */
export function resolveDigest(name: string): Digest {
  if (name !== lastName) {
    lastDigest = getDigest(name);
    lastName = name;
  }
  return lastDigest;
}

/** The row of the digest, in a KDF that needs one. */
export const DIGEST = {
  type: "string",
  description: "The hash function, such as SHA256",
  controls: ["digest", "md"],
  resolve: resolveDigest,
} as const;

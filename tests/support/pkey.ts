// Helpers for the tests of keys. Nothing here needs a file system.
import { SealkitError } from "../../internal/errors.ts";
import { PROVIDERS } from "./common.ts";

export const CURVE_NAMES = [
  "P-224",
  "P-256",
  "P-384",
  "P-521",
  "secp256k1",
  "brainpoolP256r1",
  "brainpoolP384r1",
  "brainpoolP512r1",
];

/**
 * Runs `work` with the default provider and then with each one pinned. Only a native provider may
 * decline, and only by saying that it cannot do the work.
 */
export async function onEveryProvider(work) {
  for (const provider of [undefined, ...PROVIDERS]) {
    try {
      await work(provider);
    } catch (error) {
      const declined = error instanceof SealkitError && error.code === "UNSUPPORTED" &&
        (provider === "node" || provider === "webcrypto");
      if (!declined) throw error;
    }
  }
}

/** A copy of `bytes` with one bit changed. */
export function flipped(bytes, index = bytes.length - 1) {
  const copy = new Uint8Array(bytes);
  copy[index] ^= 1;
  return copy;
}

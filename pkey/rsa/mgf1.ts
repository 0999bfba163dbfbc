import { viewOf } from "../../internal/bytes.ts";
import type { Digest } from "../../internal/digests.ts";

/** XORs `target` with the MGF1 mask of `seed` (RFC 8017, appendix B.2.1). */
export function applyMask(target: Uint8Array, seed: Uint8Array, { hash }: Digest): void {
  const input = new Uint8Array(seed.length + 4);
  input.set(seed);
  const view = viewOf(input);
  for (let at = 0, counter = 0; at < target.length; counter++) {
    view.setUint32(seed.length, counter);
    const mask = hash(input);
    for (let i = 0; i < mask.length && at < target.length; i++) target[at++] ^= mask[i];
  }
  input.fill(0);
}

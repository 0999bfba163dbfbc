// Comparisons that give all ones or all zeros, so that padding is checked without a branch on it.
// The operands are from 0 to 2^31 - 1.

/** -1 if `a` equals `b`, else 0. */
export function maskEqual(a: number, b: number): number {
  return ((a ^ b) - 1) >> 31;
}

/** -1 if `a` is less than `b`, else 0. */
export function maskBelow(a: number, b: number): number {
  return (a - b) >> 31;
}

/** `a` if `mask` is -1, and `b` if it is 0. */
export function select(mask: number, a: number, b: number): number {
  return (a & mask) | (b & ~mask);
}

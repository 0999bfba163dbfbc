// Cheap ways to rule out most composites before any exponentiation.

/** Trial division goes up to here. Past it, a division costs more than the tests that it saves. */
export const TRIAL_LIMIT = 2 ** 15;

/** Small primes whose product is an exact `number`, so that one long division serves them all. */
interface Batch {
  readonly primes: number[];
  product: bigint;
}

let batches: Batch[] | undefined;

/** The odd primes below `limit`. */
export function oddPrimesBelow(limit: number): number[] {
  const composite = new Uint8Array(limit);
  const primes: number[] = [];
  for (let n = 3; n < limit; n += 2) {
    if (composite[n]) continue;
    primes.push(n);
    for (let multiple = n * n; multiple < limit; multiple += 2 * n) composite[multiple] = 1;
  }
  return primes;
}

function makeBatches(): Batch[] {
  const made: Batch[] = [{ primes: [2], product: 2n }];
  for (const prime of oddPrimesBelow(TRIAL_LIMIT)) {
    if (made[made.length - 1].product * BigInt(prime) > Number.MAX_SAFE_INTEGER) {
      made.push({ primes: [], product: 1n });
    }
    const batch = made[made.length - 1];
    batch.primes.push(prime);
    batch.product *= BigInt(prime);
  }
  return made;
}

/** The least prime below {@linkcode TRIAL_LIMIT} that divides `n`, if any does. */
export function smallFactor(n: bigint): number | undefined {
  for (const { primes, product } of batches ??= makeBatches()) {
    const remainder = Number(n % product);
    for (const prime of primes) if (remainder % prime === 0) return prime;
  }
  return undefined;
}

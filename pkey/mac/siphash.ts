// SipHash (Aumasson and Bernstein, 2012), which neither WebCrypto nor noble has. Each 64-bit word
// is two 32-bit ones, the low one first.
import { type Bytes, viewOf } from "../../internal/bytes.ts";

/** A member of the SipHash family. */
export interface SipHashVariant {
  /** The length of the result: 8 or 16 bytes. */
  readonly size: number;
  readonly compressionRounds: number;
  readonly finalizationRounds: number;
}

/** Adds the word at `b` to that at `a`, rotates it left by `bits` (under 32), and xors the sum in. */
function mix(v: Int32Array, a: number, b: number, bits: number): void {
  const low = v[b], high = v[b + 1];
  const sum = v[a] + low | 0;
  const carry = (v[a] & low | (v[a] | low) & ~sum) >>> 31;
  v[a] = sum;
  v[a + 1] += high + carry;
  v[b] = (low << bits | high >>> 32 - bits) ^ sum;
  v[b + 1] = (high << bits | low >>> 32 - bits) ^ v[a + 1];
}

function swapHalves(v: Int32Array, a: number): void {
  const low = v[a];
  v[a] = v[a + 1];
  v[a + 1] = low;
}

function rounds(v: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) {
    mix(v, 0, 2, 13);
    swapHalves(v, 0);
    mix(v, 4, 6, 16);
    mix(v, 0, 6, 21);
    mix(v, 4, 2, 17);
    swapHalves(v, 4);
  }
}

/** The SipHash of `message` under a 16-byte key. */
export function siphash(key: Bytes, message: Bytes, variant: SipHashVariant): Bytes {
  const { size, compressionRounds, finalizationRounds } = variant;
  // deno-fmt-ignore
  const v = Int32Array.of(
    0x70736575, 0x736f6d65, 0x6e646f6d, 0x646f7261, 0x6e657261, 0x6c796765, 0x79746573, 0x74656462,
  );
  const keyWords = viewOf(key);
  for (let i = 0; i < 8; i++) v[i] ^= keyWords.getInt32(4 * i % 16, true);
  if (size === 16) v[2] ^= 0xee;

  const whole = message.subarray(0, message.length - message.length % 8);
  const tail = new Uint8Array(8);
  tail.set(message.subarray(whole.length));
  tail[7] = message.length;
  for (const words of [viewOf(whole), viewOf(tail)]) {
    for (let offset = 0; offset < words.byteLength; offset += 8) {
      const low = words.getInt32(offset, true), high = words.getInt32(offset + 4, true);
      v[6] ^= low;
      v[7] ^= high;
      rounds(v, compressionRounds);
      v[0] ^= low;
      v[1] ^= high;
    }
  }

  const tag = new Uint8Array(size);
  const tagWords = viewOf(tag);
  v[4] ^= size === 16 ? 0xee : 0xff;
  for (let offset = 0; offset < size; offset += 8) {
    rounds(v, finalizationRounds);
    tagWords.setInt32(offset, v[0] ^ v[2] ^ v[4] ^ v[6], true);
    tagWords.setInt32(offset + 4, v[1] ^ v[3] ^ v[5] ^ v[7], true);
    v[2] ^= 0xdd;
  }
  return tag;
}

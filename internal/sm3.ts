// The SM3 hash function (GB/T 32905-2016), which neither WebCrypto nor noble has.
import { type Bytes, viewOf } from "./bytes.ts";

/** The length of a digest, in bytes. */
export const SM3_LENGTH = 32;

function rotate(word: number, bits: number): number {
  return word << bits | word >>> 32 - bits;
}

/** Section 5.3: takes the block at `offset` into `state`. `w` is room for its expansion. */
function compress(state: Int32Array, w: Int32Array, blocks: DataView, offset: number): void {
  for (let j = 0; j < 16; j++) w[j] = blocks.getInt32(offset + 4 * j);
  for (let j = 16; j < 68; j++) {
    const x = w[j - 16] ^ w[j - 9] ^ rotate(w[j - 3], 15);
    w[j] = x ^ rotate(x, 15) ^ rotate(x, 23) ^ rotate(w[j - 13], 7) ^ w[j - 6];
  }
  let a = state[0], b = state[1], c = state[2], d = state[3];
  let e = state[4], f = state[5], g = state[6], h = state[7];
  for (let j = 0; j < 64; j++) {
    const early = j < 16;
    const ss1 = rotate(rotate(a, 12) + e + rotate(early ? 0x79cc4519 : 0x7a879d8a, j & 31) | 0, 7);
    const ff = early ? a ^ b ^ c : a & b | a & c | b & c;
    const gg = early ? e ^ f ^ g : e & f | ~e & g;
    const tt1 = ff + d + (ss1 ^ rotate(a, 12)) + (w[j] ^ w[j + 4]) | 0;
    const tt2 = gg + h + ss1 + w[j] | 0;
    d = c;
    c = rotate(b, 9);
    b = a;
    a = tt1;
    h = g;
    g = rotate(f, 19);
    f = e;
    e = tt2 ^ rotate(tt2, 9) ^ rotate(tt2, 17);
  }
  [a, b, c, d, e, f, g, h].forEach((word, i) => state[i] ^= word);
}

/** The SM3 digest of `message`. */
export function sm3(message: Uint8Array): Bytes {
  // deno-fmt-ignore
  const state = Int32Array.of(
    0x7380166f, 0x4914b2b9, 0x172442d7, 0xda8a0600, 0xa96f30bc, 0x163138aa, 0xe38dee4d, 0xb0fb0e4e,
  );
  const rest = message.length % 64;
  const whole = message.subarray(0, message.length - rest);
  const tail = new Uint8Array(rest < 56 ? 64 : 128);
  tail.set(message.subarray(whole.length));
  tail[rest] = 0x80;
  viewOf(tail).setBigUint64(tail.length - 8, BigInt(message.length) * 8n);
  const w = new Int32Array(68);
  for (const blocks of [viewOf(whole), viewOf(tail)]) {
    for (let offset = 0; offset < blocks.byteLength; offset += 64) {
      compress(state, w, blocks, offset);
    }
  }
  const digest = new Uint8Array(SM3_LENGTH);
  const view = viewOf(digest);
  state.forEach((word, i) => view.setInt32(4 * i, word));
  return digest;
}

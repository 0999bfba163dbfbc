// Seeded mutation of byte strings.
import { concatBytes } from "../../internal/bytes.ts";
import { text } from "../support/common.ts";

/** A function that gives whole numbers below its argument (xorshift32), the same for each seed. */
export function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor((state >>> 0) / 2 ** 32 * bound);
  };
}

/** Lengths, tags and limits in the encodings that the parsers read. */
const NUMBERS = [[0], [1], [0x30], [0x3f], [0x40], [0x7f], [0x80], [0x81], [0xc0], [0xff]].concat([
  [0, 0],
  [0xff, 0xff],
  [0x82, 0xff, 0xff],
  [0x7f, 0xff, 0xff, 0xff],
  [0xbf, 0xff, 0xff, 0xff],
  [0x84, 0xff, 0xff, 0xff, 0xff],
]).map((bytes) => Uint8Array.from(bytes));

const WORDS = [
  "\n",
  "\r\n",
  " ",
  "\0",
  "=",
  ":",
  "-",
  "#",
  '"',
  "\\",
  "\\n",
  "---",
  "-> ",
  "\ufeff",
]
  .concat(["0x", "-1", "1e9", "99999999999999999999", "null", "[]", "{}", "__proto__", "é"])
  .map(text);

/** One to four changes to one of `seeds`, in a new array. */
export function mutate(seeds, below) {
  const pick = (list) => list[below(list.length)];
  let bytes = pick(seeds).slice();
  const replace = (at, count, insert = new Uint8Array()) =>
    concatBytes(bytes.subarray(0, at), insert, bytes.subarray(at + count));
  const excerpt = (from) => from.subarray(below(from.length)).subarray(0, 1 + below(48));
  const overwrite = (at, part) => replace(at, part.length, part);
  const changes = [
    (at) => overwrite(at, Uint8Array.of(bytes[at] ^ 1 << below(8))),
    (at) => overwrite(at, Uint8Array.of(bytes[at] + pick([-1, 1]))),
    (at) => overwrite(at, Uint8Array.of(below(256))),
    (at) => overwrite(at, pick(NUMBERS)),
    (at) =>
      overwrite(at, new Uint8Array(Math.min(below(70), bytes.length - at)).fill(pick([0, 255]))),
    (at) => overwrite(at, excerpt(pick(seeds))),
    (at) => replace(at, below(3), pick(WORDS)),
    (at) => replace(at, 0, excerpt(pick(seeds))),
    (at) =>
      replace(at, 0, concatBytes(...Array(below(200)).fill(excerpt(bytes).slice(0, 1 + below(8))))),
    (at) => replace(at, 1 + below(16)),
    (at) => bytes.slice(0, at),
  ];
  for (let count = pick([1, 1, 1, 2, 2, 4]); count > 0; count--) {
    // Structure is densest at the start.
    bytes = pick(changes)(below(below(3) ? bytes.length : Math.min(bytes.length, 48)));
  }
  return bytes;
}

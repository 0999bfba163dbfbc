// The sealed format written out plainly on noble, with none of the library's code, so that tests
// can compare with it and can forge what the library never writes.
import { gcm } from "@noble/ciphers/aes.js";
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { text, unhex } from "./common.ts";

export const uint = (value, length) => unhex(BigInt(value).toString(16).padStart(2 * length, "0"));

const slotCipher = (key, salt) =>
  gcm(hkdf(sha256, key, salt, text("sealkit/v1/key"), 32), new Uint8Array(12));

/** The file key in the first slot of a stream without visible data. */
export function fileKeyOf(sealed, key) {
  return slotCipher(key, sealed.slice(34, 66)).decrypt(sealed.slice(66, 114));
}

/** Returns `{ header, chunk(index, plaintext, count?) }` for a stream with these fields. */
export function reference(key, options = {}) {
  const { cipher = 1, shift = 10, size = 2n ** 64n - 1n, context = "", more = [] } = options;
  const { fileKey = new Uint8Array(32).fill(7), salt = new Uint8Array(32) } = options;
  const slots = [["key", concatBytes(salt, slotCipher(key, salt).encrypt(fileKey))], ...more];
  const start = concatBytes(
    unhex("895345414c0d0a1a01"),
    uint(cipher, 1),
    uint(shift, 1),
    uint(0, 1),
  );
  const keyed = concatBytes(start, uint(size, 8));
  const rest = concatBytes(
    uint(0, 2),
    uint(slots.length, 2),
    ...slots.flatMap((
      [type, body],
    ) => [uint(type.length, 1), text(type), uint(body.length, 2), body]),
  );
  const unsigned = concatBytes(keyed, uint(24 + rest.length + 32, 4), rest);
  const info = concatBytes(text("sealkit/v1/keys"), keyed);
  const keys = hkdf(sha256, fileKey, sha256(text(context)), info, 64);
  const aead = cipher === 1 ? gcm : chacha20poly1305;
  return {
    header: concatBytes(unsigned, hmac(sha256, keys.slice(0, 32), unsigned)),
    chunk: (index, plaintext, count) =>
      aead(keys.slice(32), uint(index, 12), count ? uint(count, 8) : undefined).encrypt(plaintext),
  };
}

import { type Bytes, equalBytes, joinBytes, wipe } from "../internal/bytes.ts";
import { then } from "../internal/promises.ts";
import { type Cipher, TAG_LENGTH } from "./primitive.ts";

/**
 * Gives a cipher that XORs a key stream (GCM, ChaCha20-Poly1305) tags of `tagLength` bytes.
 *
 * Runtimes disagree on which short tags they accept, so none is ever shown one. Sealing a ciphertext
 * applies the key stream again and yields the plaintext; sealing that yields the full tag to compare
 * with. Neither result leaves this function unless the tags match.
 */
export function withShortTag(cipher: Cipher, tagLength: number): Cipher {
  const sealJoined = (nonce: Bytes, input: Bytes, ad: Bytes): Bytes | Promise<Bytes> =>
    then(cipher.seal(nonce, input, ad), (pieces) => {
      const joined = joinBytes(pieces);
      wipe(...pieces);
      return joined;
    });
  // An open needs the key again after an await, so disposal waits for those under way.
  let opening = 0;
  let disposed = false;
  const disposeIfIdle = (): void => {
    if (disposed && opening === 0) cipher.dispose();
  };
  return {
    provider: cipher.provider,
    writesInto: false,
    dispose(): void {
      disposed = true;
      disposeIfIdle();
    },
    seal: (nonce, plaintext, ad) =>
      then(sealJoined(nonce, plaintext, ad), (full) => [
        full.slice(0, full.length - TAG_LENGTH + tagLength),
      ]),
    async open(nonce, sealed, ad): Promise<Bytes | undefined> {
      const length = sealed.length - tagLength;
      const tag = new Uint8Array(sealed.subarray(length));
      [nonce, ad] = [new Uint8Array(nonce), new Uint8Array(ad)];
      let unverified: Bytes | undefined;
      let resealed: Bytes | undefined;
      opening++;
      try {
        unverified = await sealJoined(nonce, sealed.subarray(0, length), ad);
        resealed = await sealJoined(nonce, unverified.subarray(0, length), ad);
        const matches = equalBytes(resealed.subarray(length, length + tagLength), tag);
        return matches ? unverified.slice(0, length) : undefined;
      } finally {
        wipe(unverified, resealed);
        opening--;
        disposeIfIdle();
      }
    },
  };
}

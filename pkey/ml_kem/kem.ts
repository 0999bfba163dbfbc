// Encapsulating with ML-KEM.
import type { KEM } from "@noble/post-quantum/utils.js";
import { type Bytes, equalBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { hexControl } from "../controls.ts";
import { publicMaterial } from "../key.ts";
import type { Transform } from "../key_type.ts";
import { expandedOf, type Scheme } from "../post_quantum/keys.ts";
import { nativeKey, natively } from "../post_quantum/native.ts";
import { checkCiphertext } from "../raw_key.ts";

/** It makes the check of FIPS 203, section 7.2. */
function encapsulate(
  noble: KEM,
  publicKey: Bytes,
  ikm?: Bytes,
): { secret: Bytes; ciphertext: Bytes } {
  if (ikm && ikm.length !== 32) throw new SealkitError("INVALID_ARGUMENT", "ikme has 32 bytes");
  try {
    const { sharedSecret, cipherText } = noble.encapsulate(publicKey, ikm);
    return { secret: sharedSecret, ciphertext: cipherText };
  } catch {
    throw new SealkitError("INVALID_KEY", "the ML-KEM public key has a coefficient out of range");
  }
}

/** The scheme. */
export const ENCAPSULATION: Scheme<KEM> = {
  async agrees(native, set, { secret, open, publicKey }) {
    const made = [encapsulate(await set.noble(), publicKey), await native.encapsulate(open)];
    for (const { secret: shared, ciphertext } of made) {
      if (!equalBytes(await native.decapsulate(secret, ciphertext), shared)) return false;
      ciphertext[0] ^= 1;
      if (equalBytes(await native.decapsulate(secret, ciphertext), shared)) return false;
    }
    return true;
  },
  operations: (set, works) => ({
    checkPublic: async (publicKey) => void encapsulate(await set.noble(), publicKey),
    encapsulate: {
      options: [],
      controls: [hexControl("ikm", "hexikme")],
      prepare: (key, { ikm }: { ikm?: Bytes }) => ({
        ...natively(async (native) => {
          if (ikm || !await works(native)) return undefined;
          // Not every provider checks the key.
          encapsulate(await set.noble(), publicMaterial(key));
          const open = await nativeKey(native, set, key);
          return () => native.encapsulate(open);
        }),
        async noble() {
          const noble = await set.noble();
          return () => encapsulate(noble, publicMaterial(key), ikm);
        },
      }),
    },
    decapsulate: {
      options: [],
      controls: [],
      borrows: true,
      prepare(key) {
        const guarded = (decapsulate: Transform): Transform => (ciphertext) => {
          checkCiphertext(ciphertext, set.name, set.outputLength);
          return decapsulate(ciphertext);
        };
        return {
          ...natively(async (native) => {
            if (!await works(native)) return undefined;
            const secret = await nativeKey(native, set, key);
            return guarded((ciphertext) => native.decapsulate(secret, ciphertext));
          }),
          async noble() {
            const [expanded, noble] = [await expandedOf(set, key), await set.noble()];
            return guarded((ciphertext) => noble.decapsulate(ciphertext, expanded));
          },
        };
      },
    },
  }),
};

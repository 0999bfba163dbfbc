import { hchacha, xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { type Bytes, utf8, wipe } from "../internal/bytes.ts";
import { isPending, type MaybePromise } from "../internal/promises.ts";
import { nobleBackend } from "./backends.ts";
import { CHACHA20_POLY1305 } from "./chacha.ts";
import type { Backend, Operations, Primitive } from "./primitive.ts";

const words = (bytes: Bytes): Uint32Array => new Uint32Array(bytes.buffer, 0, bytes.length / 4);

/**
 * XChaCha20-Poly1305 on a native ChaCha20-Poly1305: HChaCha20 turns the key and the nonce's first
 * 16 bytes into the key of one message (draft-irtf-cfrg-xchacha, section 2).
 */
function extendNonce(provider: "ffi" | "webcrypto" | "node"): Backend {
  return (key) => {
    const sigma = words(new Uint8Array(utf8("expand 32-byte k")));
    const run = <T>(
      pick: (inner: Operations) => (nonce: Bytes, input: Bytes, ad: Bytes) => MaybePromise<T>,
    ) =>
    (nonce: Bytes, input: Bytes, ad: Bytes): MaybePromise<T> => {
      const subkey = new Uint8Array(32);
      hchacha(sigma, words(key), words(new Uint8Array(nonce.subarray(0, 16))), words(subkey));
      const shortNonce = new Uint8Array(12);
      shortNonce.set(nonce.subarray(16), 4);
      const inner = CHACHA20_POLY1305.backends[provider]!(subkey);
      if (!isPending(inner)) {
        const result = pick(inner)(shortNonce, input, ad);
        wipe(subkey);
        return result;
      }
      // The caller may reuse its buffers while WebCrypto imports the subkey.
      const [inputCopy, adCopy] = [new Uint8Array(input), new Uint8Array(ad)];
      return inner.then((ready) => pick(ready)(shortNonce, inputCopy, adCopy))
        .finally(() => wipe(subkey, inputCopy));
    };
    return { seal: run((inner) => inner.seal), open: run((inner) => inner.open) };
  };
}

/** XChaCha20-Poly1305. */
export const XCHACHA20_POLY1305: Primitive = {
  name: "xchacha20-poly1305",
  keyLength: 32,
  nonceLength: 24,
  workload: "chacha20-poly1305",
  backends: {
    ffi: /* @__PURE__ */ extendNonce("ffi"),
    webcrypto: /* @__PURE__ */ extendNonce("webcrypto"),
    node: /* @__PURE__ */ extendNonce("node"),
    noble: /* @__PURE__ */ nobleBackend(xchacha20poly1305),
  },
  knownAnswer: "9ec30d7ca6cb92c86ffad55d8b2e1377d5e46a76",
};

// The labelled operations of RFC 9420 (sections 5, 8 and 9), for one cipher suite.
import { bindCipher, chooseProvider, type Cipher } from "../aead/primitive.ts";
import { type Bytes, concatBytes, EMPTY, joinBytes, utf8 } from "../internal/bytes.ts";
import { hmac, hmacProvider } from "../internal/hmac.ts";
import type { MaybePromise } from "../internal/promises.ts";
import type { Provider } from "../internal/providers.ts";
import { expand } from "../kdf/hkdf_steps.ts";
import type { PrivateKey, PublicKey } from "../pkey/key.ts";
import { sign, verify } from "../pkey/operations.ts";
import { lengthHeader, uint16, uint32, vector } from "./codec.ts";
import type { Suite } from "./suites.ts";

/** An AEAD key and nonce, for one message. */
export interface MessageKey {
  readonly key: Bytes;
  readonly nonce: Bytes;
}

/** The few labels in use, encoded. Every message needs several. */
const labels = /* @__PURE__ */ new Map<string, Bytes>();

/** `SignContent`, `EncryptContext` and the end of `KDFLabel`: a versioned label, then content. */
export function labelled(label: string, content: Uint8Array): Bytes {
  let encoded = labels.get(label);
  if (!encoded) labels.set(label, encoded = vector(utf8(`MLS 1.0 ${label}`)));
  return concatBytes(encoded, lengthHeader(content.length), content);
}

/** A cipher suite with its providers chosen. */
export class SuiteCrypto {
  readonly suite: Suite;
  readonly aeadProvider: Provider;
  readonly kdfProvider: Provider;
  /** The options of `sign` and `verify`. */
  readonly signatureOptions: { digest?: string; provider?: Provider };

  private constructor(suite: Suite, aeadProvider: Provider, pinned: Provider | undefined) {
    this.suite = suite;
    this.aeadProvider = aeadProvider;
    this.kdfProvider = hmacProvider(suite.digest, pinned);
    this.signatureOptions = suite.signature.startsWith("Ed")
      ? { provider: pinned }
      : { provider: pinned, digest: suite.digest.name };
  }

  /** `UNSUPPORTED` if the `pinned` provider lacks the suite's AEAD or hash. */
  static async create(suite: Suite, pinned?: Provider): Promise<SuiteCrypto> {
    return new SuiteCrypto(suite, await chooseProvider(suite.aead, pinned), pinned);
  }

  /** `ExpandWithLabel`. */
  expandWithLabel(
    secret: Bytes,
    label: string,
    context: Bytes,
    length: number = this.suite.hashLength,
  ): MaybePromise<Bytes> {
    const info = concatBytes(uint16(length), labelled(label, context));
    return expand(this.suite.digest, secret, info, { length, provider: this.kdfProvider });
  }

  /** `DeriveSecret`. */
  deriveSecret(secret: Bytes, label: string): MaybePromise<Bytes> {
    return this.expandWithLabel(secret, label, EMPTY);
  }

  /** `DeriveTreeSecret`. */
  deriveTreeSecret(
    secret: Bytes,
    label: string,
    generation: number,
    length?: number,
  ): MaybePromise<Bytes> {
    return this.expandWithLabel(secret, label, uint32(generation), length);
  }

  /** The key of a ratchet's generation, from that generation's secret (section 9.1). */
  ratchetKey(secret: Bytes, generation: number): Promise<MessageKey> {
    return this.#messageKey(secret, uint32(generation));
  }

  /** The key of the sender data that goes with `ciphertext` (section 6.3.2). */
  senderDataKey(secret: Bytes, ciphertext: Bytes): Promise<MessageKey> {
    return this.#messageKey(secret, ciphertext.subarray(0, this.suite.hashLength));
  }

  async #messageKey(secret: Bytes, context: Bytes): Promise<MessageKey> {
    const { keyLength, nonceLength } = this.suite.aead;
    return {
      key: await this.expandWithLabel(secret, "key", context, keyLength),
      nonce: await this.expandWithLabel(secret, "nonce", context, nonceLength),
    };
  }

  /** `RefHash`, whose label gets no version put before it. */
  refHash(label: string, value: Bytes): Bytes {
    return this.suite.digest.hash(concatBytes(vector(utf8(label)), vector(value))) as Bytes;
  }

  /** The suite's MAC. */
  mac(key: Bytes, data: Bytes): MaybePromise<Bytes> {
    return hmac(this.suite.digest, key, data, this.kdfProvider);
  }

  /** `SignWithLabel`. */
  signWithLabel(key: PrivateKey, label: string, content: Bytes): Promise<Bytes> {
    return sign(key, labelled(label, content), this.signatureOptions);
  }

  /** `VerifyWithLabel`. */
  verifyWithLabel(
    key: PublicKey,
    label: string,
    content: Bytes,
    signature: Bytes,
  ): Promise<boolean> {
    return verify(key, signature, labelled(label, content), this.signatureOptions);
  }

  /** The ciphertext and tag. */
  async seal({ key, nonce }: MessageKey, ad: Bytes, plaintext: Bytes): Promise<Bytes> {
    return joinBytes(await this.#withCipher(key, (cipher) => cipher.seal(nonce, plaintext, ad)));
  }

  /** The plaintext, or `undefined` if the tag is wrong. `sealed` holds at least a tag. */
  open({ key, nonce }: MessageKey, ad: Bytes, sealed: Bytes): Promise<Bytes | undefined> {
    return this.#withCipher(key, (cipher) => cipher.open(nonce, sealed, ad));
  }

  async #withCipher<T>(key: Bytes, use: (cipher: Cipher) => MaybePromise<T>): Promise<T> {
    // A copy, since disposing of the cipher wipes it and a failed message must keep its key.
    const cipher = await bindCipher(this.suite.aead, key.slice(), this.aeadProvider);
    try {
      return await use(cipher);
    } finally {
      cipher.dispose();
    }
  }
}

// HPKE's key schedule and contexts, in base mode (RFC 9180, section 5).
import { CHACHA20_POLY1305 } from "../../aead/chacha.ts";
import { prepareCipher, type Primitive, TAG_LENGTH } from "../../aead/primitive.ts";
import { type Bytes, concatBytes, EMPTY, joinBytes, viewOf, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { PrivateKey, PublicKey } from "../key.ts";
import { type HpkeKdf, LabeledKdf } from "./kdf.ts";
import type { Kem, SenderKem } from "./kem.ts";

/** One of HPKE's AEADs (section 7.3). The export-only one has no cipher. */
export interface HpkeAead {
  readonly id: number;
  readonly cipher?: Primitive;
}

export const HPKE_CHACHA20_POLY1305: HpkeAead = { id: 3, cipher: CHACHA20_POLY1305 };

/** The three algorithms of an HPKE ciphersuite. */
export interface HpkeSuite<K = Kem> {
  readonly kem: K;
  readonly kdf: HpkeKdf;
  readonly aead: HpkeAead;
}

const MODE_BASE = 0;

/** One side's context. Messages are opened one at a time, in the order in which they were sealed. */
class Context {
  readonly #kdf: LabeledKdf;
  readonly #cipher: Primitive | undefined;
  readonly #key: Bytes;
  readonly #baseNonce: Bytes;
  readonly #exporterSecret: Bytes;
  #sequence: bigint = 0n;

  /** Wipes `sharedSecret`. */
  constructor(suite: HpkeSuite<Pick<Kem, "id">>, sharedSecret: Bytes, info: Uint8Array) {
    const { cipher } = suite.aead;
    const kdf = new LabeledKdf(suite.kdf, "HPKE", [suite.kem.id, suite.kdf.id, suite.aead.id]);
    const context = concatBytes(
      Uint8Array.of(MODE_BASE),
      kdf.extract(EMPTY, "psk_id_hash", EMPTY),
      kdf.extract(EMPTY, "info_hash", info),
    );
    const secret = kdf.extract(sharedSecret, "secret", EMPTY);
    this.#kdf = kdf;
    this.#cipher = cipher;
    this.#key = cipher ? kdf.expand(secret, "key", context, cipher.keyLength) : EMPTY;
    this.#baseNonce = cipher
      ? kdf.expand(secret, "base_nonce", context, cipher.nonceLength)
      : EMPTY;
    this.#exporterSecret = kdf.expand(secret, "exp", context, suite.kdf.hash.outputLen);
    wipe(secret, sharedSecret);
  }

  /** Seals the next message. */
  async seal(plaintext: Bytes, ad: Bytes = EMPTY): Promise<Bytes> {
    // Taken before the first await, so that calls in flight never share a nonce.
    const sequence = this.#sequence++;
    const cipher = await prepareCipher(this.#primitive(), this.#key);
    try {
      return joinBytes(await cipher.seal(this.#nonce(sequence), plaintext, ad));
    } finally {
      cipher.dispose();
    }
  }

  /** Opens the next message. A wrong tag gives `undefined`, and does not count as a message. */
  async open(sealed: Bytes, ad: Bytes = EMPTY): Promise<Bytes | undefined> {
    const cipher = await prepareCipher(this.#primitive(), this.#key);
    try {
      if (sealed.length < TAG_LENGTH) return undefined;
      const plaintext = await cipher.open(this.#nonce(this.#sequence), sealed, ad);
      if (plaintext) this.#sequence++;
      return plaintext;
    } finally {
      cipher.dispose();
    }
  }

  /** A secret that both sides can derive (section 5.3). */
  export(context: Uint8Array, length: number): Bytes {
    return this.#kdf.expand(this.#exporterSecret, "sec", context, length);
  }

  /** Runs `work`, then wipes the keys. The context must not be used again. */
  async once<T>(work: (context: this) => Promise<T>): Promise<T> {
    try {
      return await work(this);
    } finally {
      wipe(this.#key, this.#exporterSecret);
    }
  }

  #primitive(): Primitive {
    if (this.#cipher) return this.#cipher;
    throw new SealkitError("UNSUPPORTED", "this HPKE suite can only export secrets");
  }

  #nonce(sequence: bigint): Bytes {
    const nonce = this.#baseNonce.slice();
    const view = viewOf(nonce);
    view.setBigUint64(nonce.length - 8, view.getBigUint64(nonce.length - 8) ^ sequence);
    return nonce;
  }
}

/** What a sender may do. */
export type SenderContext = Pick<Context, "seal" | "export">;
/** What a recipient may do. */
export type RecipientContext = Pick<Context, "open" | "export">;

/** SetupBaseS. `ikm` replaces the randomness, and is for known-answer tests only. */
export async function setupSender(
  suite: HpkeSuite,
  key: PublicKey,
  info: Uint8Array,
  ikm?: Uint8Array,
): Promise<{ enc: Bytes; context: SenderContext }> {
  const { enc, secret } = await suite.kem.encapsulate(key, ikm);
  return { enc, context: new Context(suite, secret, info) };
}

/** SetupBaseR. An `enc` that is not a valid public key is `INVALID_KEY`. */
export async function setupRecipient(
  suite: HpkeSuite,
  enc: Uint8Array,
  key: PrivateKey,
  info: Uint8Array,
): Promise<RecipientContext> {
  return new Context(suite, await suite.kem.decapsulate(enc, key), info);
}

/** SealBase, without associated data (section 6.1). */
export async function hpkeSeal<K = PublicKey>(
  suite: HpkeSuite<SenderKem<K>>,
  key: K,
  info: Uint8Array,
  plaintext: Bytes,
): Promise<{ enc: Bytes; sealed: Bytes }> {
  const { enc, secret } = await suite.kem.encapsulate(key);
  return { enc, sealed: await new Context(suite, secret, info).once((it) => it.seal(plaintext)) };
}

/** OpenBase, without associated data: `undefined` if the message is for another key. */
export async function hpkeOpen(
  suite: HpkeSuite,
  enc: Uint8Array,
  key: PrivateKey,
  info: Uint8Array,
  sealed: Bytes,
): Promise<Bytes | undefined> {
  const secret = await suite.kem.decapsulate(enc, key);
  return await new Context(suite, secret, info).once((it) => it.open(sealed));
}

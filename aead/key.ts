import {
  borrowBytes,
  type Bytes,
  checkBytes,
  EMPTY,
  joinBytes,
  ownBytes,
  randomBytes,
  wipe,
} from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import { isPending, type MaybePromise, then } from "../internal/promises.ts";
import type { Provider } from "../internal/providers.ts";
import type { Cipher } from "./primitive.ts";
import type { Aead, AeadKey, AeadMessageOptions } from "./types.ts";

/** Native calls fail in different ways near 2 GiB; this bound is the same everywhere. */
const MAX_MESSAGE = 2 ** 30;
const MESSAGE_OPTIONS = ["ad"] as const;

function borrowLimited(value: unknown, name: string, overhead: number = 0): Bytes {
  if (checkBytes(value, name).length - overhead > MAX_MESSAGE) {
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `${name} is larger than the 1 GiB that one call takes; use SealStream from sealkit/stream`,
    );
  }
  return borrowBytes(value, name);
}

function associatedData(options: AeadMessageOptions | undefined): Bytes {
  if (options === undefined) return EMPTY;
  const { ad } = checkOptions(options, MESSAGE_OPTIONS, "an AEAD call");
  return ad === undefined ? EMPTY : borrowLimited(ad, "ad");
}

function checkOutput(output: Uint8Array, input: Uint8Array, needed: number): void {
  if (checkBytes(output, "output").length < needed) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `output is too small: it holds ${output.length} bytes and needs ${needed}`,
    );
  }
  const shift = output.byteOffset - input.byteOffset;
  if (output.buffer === input.buffer && shift > 0 && shift < input.length) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      "output starts inside the input; it may start where the input does, or before it",
    );
  }
}

function asOne(pieces: Uint8Array[]): Bytes {
  return pieces.length === 1 ? ownBytes(pieces[0]) : joinBytes(pieces);
}

function verified(plaintext: Bytes | undefined): Bytes {
  if (plaintext) return plaintext;
  throw new SealkitError(
    "AUTH_FAILED",
    "the message does not authenticate: it is damaged, or the key, nonce or associated data differ",
  );
}

/** Checks the arguments of the public calls, and passes them to a {@linkcode Cipher}. */
export class PreparedKey implements AeadKey {
  readonly aead: Aead;
  readonly tagLength: number;
  readonly provider: Provider;
  #cipher: Cipher | undefined;

  constructor(aead: Aead, cipher: Cipher, tagLength: number) {
    this.aead = aead;
    this.tagLength = tagLength;
    this.provider = cipher.provider;
    this.#cipher = cipher;
    Object.freeze(this);
  }

  async encrypt(plaintext: Uint8Array, options?: AeadMessageOptions): Promise<Bytes> {
    const nonce = randomBytes(this.aead.nonceLength);
    return joinBytes([nonce, ...await this.#seal(nonce, plaintext, options)]);
  }

  async decrypt(message: Uint8Array, options?: AeadMessageOptions): Promise<Bytes> {
    const { nonceLength } = this.aead;
    this.#checkLength(checkBytes(message, "message"), nonceLength + this.tagLength);
    return await this.#open(
      message.subarray(0, nonceLength),
      message.subarray(nonceLength),
      options,
    );
  }

  async seal(
    nonce: Uint8Array,
    plaintext: Uint8Array,
    options?: AeadMessageOptions,
  ): Promise<Bytes> {
    const pieces = this.#seal(nonce, plaintext, options);
    // For a short message, a needless await is a measurable share of the time.
    return asOne(isPending(pieces) ? await pieces : pieces);
  }

  async open(nonce: Uint8Array, sealed: Uint8Array, options?: AeadMessageOptions): Promise<Bytes> {
    const plaintext = this.#open(nonce, sealed, options);
    return isPending(plaintext) ? await plaintext : plaintext;
  }

  async sealInto(
    output: Uint8Array,
    nonce: Uint8Array,
    plaintext: Uint8Array,
    options?: AeadMessageOptions,
  ): Promise<number> {
    checkOutput(output, plaintext, checkBytes(plaintext, "plaintext").length + this.tagLength);
    let written = 0;
    for (const piece of await this.#seal(nonce, plaintext, options)) {
      output.set(piece, written);
      written += piece.length;
    }
    return written;
  }

  async openInto(
    output: Uint8Array,
    nonce: Uint8Array,
    sealed: Uint8Array,
    options?: AeadMessageOptions,
  ): Promise<number> {
    checkOutput(output, sealed, checkBytes(sealed, "sealed").length - this.tagLength);
    const plaintext = await this.#open(nonce, sealed, options);
    output.set(plaintext);
    wipe(plaintext);
    return plaintext.length;
  }

  dispose(): void {
    this.#cipher?.dispose();
    this.#cipher = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #seal(
    nonce: Uint8Array,
    plaintext: Uint8Array,
    options: AeadMessageOptions | undefined,
  ): MaybePromise<Uint8Array[]> {
    return this.#live().seal(
      this.#nonce(nonce),
      borrowLimited(plaintext, "plaintext"),
      associatedData(options),
    );
  }

  #open(
    nonce: Uint8Array,
    sealed: Uint8Array,
    options: AeadMessageOptions | undefined,
  ): MaybePromise<Bytes> {
    const checkedNonce = this.#nonce(nonce);
    const input = borrowLimited(sealed, "sealed", this.tagLength);
    const ad = associatedData(options);
    this.#checkLength(input, this.tagLength);
    return then(this.#live().open(checkedNonce, input, ad), verified);
  }

  #live(): Cipher {
    if (this.#cipher) return this.#cipher;
    throw new SealkitError("INVALID_KEY", "the key has been disposed of");
  }

  #nonce(nonce: Uint8Array): Bytes {
    const bytes = borrowBytes(nonce, "nonce");
    if (bytes.length === this.aead.nonceLength) return bytes;
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `${this.aead.name} takes a nonce of ${this.aead.nonceLength} bytes, not ${bytes.length}`,
    );
  }

  #checkLength(input: Uint8Array, least: number): void {
    if (input.length >= least) return;
    this.#live();
    throw new SealkitError(
      "AUTH_FAILED",
      `the message is too short to authenticate: ${input.length} bytes, not ${least} or more`,
    );
  }
}

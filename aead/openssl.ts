// The system's OpenSSL, called through Deno's FFI. It imports nothing at run time, so that a
// bundler can leave it in a chunk that no browser fetches.
import type { Bytes } from "../internal/bytes.ts";
import type { Operations } from "./primitive.ts";

type Pointer = object | null;

interface Libcrypto {
  OPENSSL_init_crypto(options: bigint, settings: null): number;
  ERR_clear_error(): void;
  EVP_CIPHER_fetch(library: null, name: Uint8Array, properties: null): Pointer;
  EVP_CIPHER_get_key_length(type: Pointer): number;
  EVP_CIPHER_CTX_new(): Pointer;
  EVP_CIPHER_CTX_free(context: Pointer): void;
  EVP_CIPHER_CTX_ctrl(context: Pointer, command: number, length: number, tag: Bytes): number;
  EVP_CipherInit_ex2(
    c: Pointer,
    type: Pointer,
    key: Bytes,
    iv: Bytes,
    seal: number,
    _: null,
  ): number;
  EVP_CipherUpdate(c: Pointer, out: Bytes | null, written: Bytes, input: Bytes, n: number): number;
  EVP_CipherFinal_ex(context: Pointer, out: Bytes, written: Bytes): number;
}

const SYMBOLS = {
  OPENSSL_init_crypto: { parameters: ["u64", "pointer"], result: "i32" },
  ERR_clear_error: { parameters: [], result: "void" },
  EVP_CIPHER_fetch: { parameters: ["pointer", "buffer", "pointer"], result: "pointer" },
  EVP_CIPHER_get_key_length: { parameters: ["pointer"], result: "i32" },
  EVP_CIPHER_CTX_new: { parameters: [], result: "pointer" },
  EVP_CIPHER_CTX_free: { parameters: ["pointer"], result: "void" },
  EVP_CIPHER_CTX_ctrl: { parameters: ["pointer", "i32", "i32", "buffer"], result: "i32" },
  EVP_CipherInit_ex2: {
    parameters: ["pointer", "pointer", "buffer", "buffer", "i32", "pointer"],
    result: "i32",
  },
  EVP_CipherUpdate: { parameters: ["pointer", "buffer", "buffer", "buffer", "i32"], result: "i32" },
  EVP_CipherFinal_ex: { parameters: ["pointer", "buffer", "buffer"], result: "i32" },
};

/** Versioned names only: macOS aborts a process that loads its plain libcrypto. */
const LIBRARIES = ["libcrypto.so.4", "libcrypto.so.3"];
/** OPENSSL_INIT_NO_ATEXIT: a worker may still be sealing while the process exits. */
const NO_ATEXIT = 0x80000n;
const GET_TAG = 0x10;
const SET_TAG = 0x11;
const TAG_LENGTH = 16;
/** Receives the counts of bytes written, which for these ciphers are always the input's. */
const SPARE = /* @__PURE__ */ new Uint8Array(128);

let loaded: Libcrypto | undefined;
const ciphers = /* @__PURE__ */ new Map<string, Pointer>();

/** Loads the library, once. The caller has made sure that this needs no prompt. */
export function loadOpenssl(): Libcrypto {
  if (loaded) return loaded;
  const { dlopen } = (globalThis as unknown as {
    Deno: { dlopen(name: string, symbols: object): { symbols: Libcrypto } };
  }).Deno;
  for (const name of LIBRARIES) {
    try {
      const { symbols } = dlopen(name, SYMBOLS);
      if (symbols.OPENSSL_init_crypto(NO_ATEXIT, null) === 1) return loaded = symbols;
    } catch {
      // The system may have the other version.
    }
  }
  throw new Error("OpenSSL 3 or 4 is not installed");
}

/**
 * Binds `key` to the cipher that OpenSSL calls `name`. Each call makes a context and frees it, which
 * also wipes it, so a key that is never disposed of leaves nothing behind outside JavaScript.
 */
export function bindOpenssl(name: string, key: Bytes): Operations {
  const lib = loadOpenssl();
  if (!ciphers.has(name)) {
    ciphers.set(name, lib.EVP_CIPHER_fetch(null, new TextEncoder().encode(`${name}\0`), null));
  }
  const cipher = ciphers.get(name)!;
  if (!cipher || lib.EVP_CIPHER_get_key_length(cipher) !== key.length) {
    throw new Error(`OpenSSL has no ${name} for this key`);
  }

  /** Runs the first `length` bytes of `input` into `output`, and says whether all went well. */
  function run(
    sealing: 0 | 1,
    nonce: Bytes,
    input: Bytes,
    length: number,
    ad: Bytes,
    output: Bytes,
  ): boolean {
    // Native code takes these lengths on trust.
    const fits = length >= 0 && output.length === length + sealing * TAG_LENGTH &&
      nonce.length === 12 && Math.max(length, ad.length) < 2 ** 31;
    const context = fits && lib.EVP_CIPHER_CTX_new();
    if (!context) throw new Error(`OpenSSL cannot run ${name} on these arguments`);
    try {
      const tag = (sealing ? output : input).subarray(length);
      const ready = lib.EVP_CipherInit_ex2(context, cipher, key, nonce, sealing, null) === 1 &&
        (sealing || lib.EVP_CIPHER_CTX_ctrl(context, SET_TAG, TAG_LENGTH, tag) === 1) &&
        // An empty array is passed as a null pointer, which means something else to OpenSSL.
        (ad.length === 0 || lib.EVP_CipherUpdate(context, null, SPARE, ad, ad.length) === 1) &&
        (length === 0 || lib.EVP_CipherUpdate(context, output, SPARE, input, length) === 1);
      const done = ready && lib.EVP_CipherFinal_ex(context, SPARE, SPARE) === 1 &&
        (!sealing || lib.EVP_CIPHER_CTX_ctrl(context, GET_TAG, TAG_LENGTH, tag) === 1);
      if (done) return true;
      output.fill(0);
      lib.ERR_clear_error();
      if (ready && !sealing) return false;
      throw new Error(`OpenSSL failed to run ${name}`);
    } finally {
      lib.EVP_CIPHER_CTX_free(context);
    }
  }

  return {
    writesInto: true,
    seal(nonce, plaintext, ad, into = new Uint8Array(plaintext.length + TAG_LENGTH)): Bytes[] {
      run(1, nonce, plaintext, plaintext.length, ad, into);
      return [into];
    },
    open: (nonce, sealed, ad, into = new Uint8Array(sealed.length - TAG_LENGTH)) =>
      run(0, nonce, sealed, sealed.length - TAG_LENGTH, ad, into) ? into : undefined,
  };
}

import type { CipherGCMTypes } from "node:crypto";
import { type Bytes, ownBytes, wipe } from "../internal/bytes.ts";
import { isRangeError } from "../internal/errors.ts";
import { nodeCrypto } from "../internal/node_crypto.ts";
import { subtle } from "../internal/runtime.ts";
import { type Backend, TAG_LENGTH } from "./primitive.ts";

/** A cipher of WebCrypto, which copies its arguments before it returns the promise. */
export function webcryptoBackend(name: string, format: "raw" | "raw-secret"): Backend {
  return async (bytes) => {
    const api = subtle();
    const key = await api.importKey(format as "raw", bytes, name, false, ["encrypt", "decrypt"]);
    const parameters = (iv: Bytes, ad: Bytes): AesGcmParams =>
      ad.length > 0 ? { name, iv, additionalData: ad } : { name, iv };
    return {
      seal: (nonce, plaintext, ad) =>
        api.encrypt(parameters(nonce, ad), key, plaintext).then((out) => [new Uint8Array(out)]),
      open: (nonce, sealed, ad) =>
        api.decrypt(parameters(nonce, ad), key, sealed).then(
          (out) => new Uint8Array(out),
          (error: Error) => {
            if (error.name !== "OperationError") throw error;
            return undefined;
          },
        ),
    };
  };
}

const FULL_TAG = { authTagLength: 16 };

/** A cipher of Node's crypto module. */
export function nodeBackend(name: string): Backend {
  return (key) => {
    const { createCipheriv, createDecipheriv } = nodeCrypto();
    return {
      seal(nonce, plaintext, ad): Uint8Array[] {
        const cipher = createCipheriv(name as CipherGCMTypes, key, nonce);
        if (ad.length > 0) cipher.setAAD(ad);
        const ciphertext = cipher.update(plaintext);
        cipher.final();
        return [ciphertext, cipher.getAuthTag()];
      },
      open(nonce, sealed, ad): Bytes | undefined {
        const end = sealed.length - TAG_LENGTH;
        const decipher = createDecipheriv(name as CipherGCMTypes, key, nonce, FULL_TAG);
        decipher.setAuthTag(sealed.subarray(end));
        if (ad.length > 0) decipher.setAAD(ad);
        const unverified = decipher.update(sealed.subarray(0, end));
        try {
          decipher.final();
        } catch {
          wipe(unverified);
          return undefined;
        }
        const plaintext = ownBytes(unverified);
        if (plaintext.buffer !== unverified.buffer) wipe(unverified);
        return plaintext;
      },
    };
  };
}

interface DenoHost {
  build: { os: string };
  version: { deno: string };
  permissions: { querySync(query: object): { state: string; partial?: boolean } };
}

/** Throws unless Deno will load a library without a prompt. The question itself never prompts. */
function checkFfi(): void {
  const { build, version, permissions } = (globalThis as unknown as { Deno: DenoHost }).Deno;
  const { state, partial } = permissions.querySync({ name: "ffi" });
  // Before 2.8, `deno test` fails any test during which a library is loaded and kept.
  const old = /^2\.[0-7]\./.test(version.deno);
  if (state !== "granted" || partial || build.os !== "linux" || old) throw new Error("no FFI");
}

let openssl: typeof import("./openssl.ts") | undefined;

/** A cipher of the system's OpenSSL, on Deno. Where it may not be loaded, its self-test fails. */
export function ffiBackend(name: string): Backend {
  return (key) => {
    if (openssl) return openssl.bindOpenssl(name, key);
    checkFfi();
    return import("./openssl.ts").then((module) => {
      checkFfi(); // The permission may have been revoked meanwhile.
      module.loadOpenssl();
      return (openssl = module).bindOpenssl(name, key);
    });
  };
}

type NobleCipher = (key: Uint8Array, nonce: Uint8Array, ad?: Uint8Array) => {
  encrypt(plaintext: Uint8Array): Uint8Array;
  decrypt(sealed: Uint8Array): Uint8Array;
};

/** A cipher of @noble/ciphers. */
export function nobleBackend(cipher: NobleCipher): Backend {
  return (key) => ({
    seal: (nonce, plaintext, ad) => [cipher(key, nonce, ad).encrypt(plaintext)],
    open(nonce, sealed, ad): Bytes | undefined {
      try {
        return ownBytes(cipher(key, nonce, ad).decrypt(sealed));
      } catch (error) {
        // noble reports a bad tag as a plain Error; running out of memory is not damage.
        if (isRangeError(error)) throw error;
        return undefined;
      }
    },
  });
}

// Each key type on its own. generateKey, importKey and exportKey know every type by name, and so put
// them all in a bundle; a program that uses these objects instead carries only the types it names.
import { SealkitError } from "../internal/errors.ts";
import { generateOnce, keyJob, keyJobFrom, parameterJob } from "./context.ts";
import { dhCodec, dhxCodec } from "./dh/codec.ts";
import { dsaCodec } from "./dsa/codec.ts";
import { ecCodec } from "./encoding/ec_codec.ts";
import { ed25519Codec, ed448Codec, x25519Codec, x448Codec } from "./encoding/ecx_codec.ts";
import { exportKeyWith } from "./encoding/export_key.ts";
import type { Codec } from "./encoding/forms.ts";
import { hybridCodec } from "./encoding/hybrid_codec.ts";
import { importKeyWith } from "./encoding/import_key.ts";
import { cmacCodec, hmacCodec, poly1305Codec, siphashCodec } from "./encoding/mac_codec.ts";
import type {
  ExportedKey,
  ExportKeyOptions,
  ImportedKey,
  ImportKeyOptions,
  KeySource,
} from "./encoding/options.ts";
import { sm2Codec } from "./encoding/sm2_codec.ts";
import {
  type AnyKey,
  isKey,
  type KeyParameters,
  type KeyTypeName,
  type MacTypeName,
} from "./key.ts";
import { rsaCodec, rsaPssCodec } from "./rsa/codec.ts";
import type { GeneratedKey, GenerateOptions } from "./signatures.ts";

/**
 * One key type, with the calls that would otherwise bring every type into a bundle. Operations and
 * checks need no such care.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ed25519, sign, verify } from "sealkit/pkey";
 *
 * const key = await ed25519.generateKey();
 * const publicKey = await ed25519.importKey(await ed25519.exportKey(key), { private: false });
 * const data = new TextEncoder().encode("release 1.4");
 * assert.ok(await verify(publicKey, await sign(key, data), data));
 * ```
 */
export interface KeyAlgorithm<T extends KeyTypeName | MacTypeName> {
  /** The name of the key type. */
  readonly name: T;
  /** `generateKey` for this type. */
  generateKey(options?: GenerateOptions<T, "key">): Promise<GeneratedKey<T>>;
  /** `generateKey` from parameters of this type, or from those of a key. */
  generateKey(
    parameters: AnyKey<T>,
    options?: GenerateOptions<T, "keyFromParameters">,
  ): Promise<GeneratedKey<T>>;
  /** `generateParameters` for this type. */
  generateParameters(
    options?: GenerateOptions<T, "parameters">,
  ): Promise<KeyParameters<T & KeyTypeName>>;
  /** `importKey` for this type. A key of another type is `UNSUPPORTED`. */
  importKey<const O extends Omit<ImportKeyOptions, "type"> = Record<never, never>>(
    source: KeySource,
    options?: O,
  ): Promise<ImportedKey<O & { type: T }>>;
  /** `exportKey` for this type. A key of another type is `UNSUPPORTED`. */
  exportKey<const O extends ExportKeyOptions = { format: "pem" }>(
    key: AnyKey,
    options?: O,
  ): Promise<ExportedKey<O>>;
}

function algorithm<T extends KeyTypeName | MacTypeName>(codec: Codec): KeyAlgorithm<T> {
  const { type } = codec;
  const { name } = type;
  return Object.freeze({
    name,
    async generateKey(first?: object, second?: object): Promise<unknown> {
      if (!isKey(first)) return await generateOnce(keyJob(type), first);
      if (first.type === name) return await generateOnce(keyJobFrom(first), second);
      throw new SealkitError("INVALID_KEY", `the parameters' type is ${first.type}, not ${name}`);
    },
    generateParameters: async (options?: object) => await generateOnce(parameterJob(type), options),
    importKey: (source: KeySource, options?: ImportKeyOptions) =>
      importKeyWith([codec], source, options?.format ? { type: name, ...options } : options),
    exportKey: (key: AnyKey, options?: ExportKeyOptions) => exportKeyWith([codec], key, options),
  }) as KeyAlgorithm<T>;
}

/** RSA alone. */
export const rsa: KeyAlgorithm<"RSA"> = /* @__PURE__ */ algorithm(rsaCodec);
/** RSA-PSS alone. */
export const rsaPss: KeyAlgorithm<"RSA-PSS"> = /* @__PURE__ */ algorithm(rsaPssCodec);
/** DSA alone. */
export const dsa: KeyAlgorithm<"DSA"> = /* @__PURE__ */ algorithm(dsaCodec);
/** Diffie-Hellman by PKCS#3 alone. */
export const dh: KeyAlgorithm<"DH"> = /* @__PURE__ */ algorithm(dhCodec);
/** Diffie-Hellman by X9.42 alone. */
export const dhx: KeyAlgorithm<"DHX"> = /* @__PURE__ */ algorithm(dhxCodec);
/** EC, with all its curves, alone. */
export const ec: KeyAlgorithm<"EC"> = /* @__PURE__ */ algorithm(ecCodec);
/** SM2 alone. */
export const sm2: KeyAlgorithm<"SM2"> = /* @__PURE__ */ algorithm(sm2Codec);
/** X25519 alone. */
export const x25519: KeyAlgorithm<"X25519"> = /* @__PURE__ */ algorithm(x25519Codec);
/** X448 alone. */
export const x448: KeyAlgorithm<"X448"> = /* @__PURE__ */ algorithm(x448Codec);
/** Ed25519 alone. */
export const ed25519: KeyAlgorithm<"Ed25519"> = /* @__PURE__ */ algorithm(ed25519Codec);
/** Ed448 alone. */
export const ed448: KeyAlgorithm<"Ed448"> = /* @__PURE__ */ algorithm(ed448Codec);
/** The post-quantum hybrid alone. */
export const mlkem768X25519: KeyAlgorithm<"MLKEM768-X25519"> = /* @__PURE__ */ algorithm(
  hybridCodec,
);
/** HMAC keys alone. */
export const hmac: KeyAlgorithm<"HMAC"> = /* @__PURE__ */ algorithm(hmacCodec);
/** CMAC keys alone. */
export const cmac: KeyAlgorithm<"CMAC"> = /* @__PURE__ */ algorithm(cmacCodec);
/** Poly1305 keys alone. */
export const poly1305: KeyAlgorithm<"Poly1305"> = /* @__PURE__ */ algorithm(poly1305Codec);
/** SipHash keys alone. */
export const siphash: KeyAlgorithm<"SipHash"> = /* @__PURE__ */ algorithm(siphashCodec);

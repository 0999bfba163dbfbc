/**
 * Generate, check, store and use keys, interchangeably with OpenSSL: RSA, RSA-PSS, DSA, DH, EC, SM2,
 * X25519, X448, Ed25519, Ed448, the hybrid MLKEM768-X25519, and MAC keys.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { exportKey, generateKey, importKey, sign, verify } from "sealkit/pkey";
 *
 * const key = await generateKey("Ed25519");
 * const data = new TextEncoder().encode("release 1.4");
 * const signature = await sign(key, data);
 *
 * const publicKey = await importKey(await exportKey(key.publicKey), { private: false });
 * assert.ok(await verify(publicKey, signature, data));
 * ```
 *
 * @module
 */
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
export type { Provider } from "../internal/providers.ts";
export * from "./algorithms.ts";
export { checkKey, type CheckOptions, checkParameters, checkPublicKey } from "./checks.ts";
export type { GenerationContext } from "./context.ts";
export type * from "./dh/options.ts";
export type * from "./dsa/options.ts";
export type * from "./ec/options.ts";
export type * from "./ecx/options.ts";
export * from "./encoding/mod.ts";
export * from "./generate.ts";
export {
  type AnyKey,
  type KeyDetails,
  type KeyObject,
  KeyParameters,
  type KeyTypeName,
  MacKey,
  type MacTypeName,
  PrivateKey,
  PublicKey,
} from "./key.ts";
export type { ProgressPhase } from "./key_type.ts";
export type * from "./mac/options.ts";
export * from "./operations.ts";
export type * from "./rsa/options.ts";
export type {
  ControlOptions,
  GenerateOptions,
  OperationName,
  OperationOptions,
} from "./signatures.ts";
export type * from "./sm2/options.ts";
export type { KeyProgress, KeyTaskOptions } from "./task.ts";

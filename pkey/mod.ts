/**
 * Generate, check, store and use keys, interchangeably with OpenSSL: RSA, RSA-PSS, DSA, DH, EC, SM2,
 * X25519, X448, Ed25519, Ed448, ML-KEM, ML-DSA, SLH-DSA, the hybrid MLKEM768-X25519, and MAC keys.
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
export type { KeyAlgorithm } from "./algorithm.ts";
export { checkKey, type CheckOptions, checkParameters, checkPublicKey } from "./checks.ts";
export type { GenerationContext } from "./context.ts";
export type { Settings } from "./settings.ts";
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
export { createSignatureContext, type SignatureContext } from "./signature_context.ts";
export type * from "./post_quantum/options.ts";
export type * from "./rsa/options.ts";
export type {
  ControlOptions,
  GenerateOptions,
  OperationName,
  OperationOptions,
} from "./signatures.ts";
export type * from "./sm2/options.ts";
export type { KeyProgress, KeyTaskOptions } from "./task.ts";

// Each key type on its own.
export { cmac, hmac, poly1305, siphash } from "./mac/mod.ts";
export { dh, dhx } from "./dh/mod.ts";
export { dsa } from "./dsa/mod.ts";
export { ec } from "./ec/mod.ts";
export { ed25519 } from "./ed25519/mod.ts";
export { ed448 } from "./ed448/mod.ts";
export { mlkem768X25519 } from "./mlkem768_x25519/mod.ts";
export { rsa, rsaPss } from "./rsa/mod.ts";
export { sm2 } from "./sm2/mod.ts";
export { x25519 } from "./x25519/mod.ts";
export { x448 } from "./x448/mod.ts";
export { mlKem1024, mlKem512, mlKem768 } from "./ml_kem/mod.ts";
export { mlDsa44, mlDsa65, mlDsa87 } from "./ml_dsa/mod.ts";
export {
  slhDsaSha2_128f,
  slhDsaSha2_128s,
  slhDsaSha2_192f,
  slhDsaSha2_192s,
  slhDsaSha2_256f,
  slhDsaSha2_256s,
  slhDsaShake_128f,
  slhDsaShake_128s,
  slhDsaShake_192f,
  slhDsaShake_192s,
  slhDsaShake_256f,
  slhDsaShake_256s,
} from "./slh_dsa/mod.ts";

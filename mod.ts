/**
 * Seal a file or stream of any size and open it again. Around that: AEAD, key derivation, public
 * keys, age files and MLS messages. This module has every family that runs everywhere;
 * `sealkit/stream`, `/age`, `/keyring`, `/aead`, `/kdf`, `/pkey` and `/mls` each have one. Paths,
 * buckets and workers are in `sealkit/file`, `/s3` and `/queue`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, SealStream } from "sealkit";
 *
 * const key = generateSecretKey();
 * const sealed = new Blob(["hello"]).stream().pipeThrough(new SealStream(key));
 * assert.equal(await new Response(sealed.pipeThrough(new OpenStream(key))).text(), "hello");
 * ```
 *
 * @module
 */
export * from "./aead/mod.ts";
export * from "./kdf/mod.ts";
export * from "./keyring/mod.ts";
export * from "./mls/mod.ts";
export * from "./pkey/mod.ts";
export * from "./stream/age/mod.ts";
export * from "./stream/mod.ts";

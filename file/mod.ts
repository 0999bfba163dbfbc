/**
 * Seals and opens files of any size on Deno, Bun and Node. An output appears whole and synced, or
 * not at all, and replaces nothing unless `overwrite` says so.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { openFile, sealFile } from "sealkit/file";
 * import { generateSecretKey } from "sealkit/stream";
 *
 * const folder = await mkdtemp(`${tmpdir()}/example-`);
 * await writeFile(`${folder}/notes.txt`, "hello");
 *
 * const key = generateSecretKey();
 * await sealFile(key, `${folder}/notes.txt`, `${folder}/notes.sealed`);
 * await openFile(key, `${folder}/notes.sealed`, `${folder}/copy.txt`);
 * assert.equal(await readFile(`${folder}/copy.txt`, "utf8"), "hello");
 * await rm(folder, { recursive: true });
 * ```
 *
 * @module
 */
export { sealFile, type SealFileOptions } from "./seal.ts";
export { openFile, type OpenFileOptions, verifyFile, type VerifyFileOptions } from "./open.ts";
export { rewrapFile } from "./rewrap.ts";
export { openSeekableFile, type SeekableFile, type SeekableFileOptions } from "./seekable.ts";
export { s3Settings } from "./s3_settings.ts";
export { planFile } from "./plan_file.ts";
export * from "./tree/mod.ts";
export type { FileResult, OverwriteOption } from "./calls.ts";
export type { FileFormat } from "./detect.ts";
export type { FileInput } from "./origins.ts";
export type { FilePath } from "./paths.ts";

// The very same as in sealkit/stream.
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";

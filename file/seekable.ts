// Random access to a file, in whichever format it has.
import type { AgeHeader } from "../stream/age/header.ts";
import type { Seekable } from "../stream/engine/chunk_reader.ts";
import { takeOptions } from "../stream/engine/options.ts";
import type { Header } from "../stream/sealed/header.ts";
import { openSeekable } from "../stream/sealed/seekable.ts";
import { type Identity, type OpenKeys, withKeys } from "../stream/slots/recipient.ts";
import { type ByteSource, readExactly } from "../stream/engine/byte_source.ts";
import { formatOf, LONG_HEAD } from "./detect.ts";
import { optionsFor, type VerifyFileOptions } from "./open.ts";
import { checkPath, type FilePath } from "./paths.ts";
import { openFileSource } from "./source.ts";

/** Options of {@linkcode openSeekableFile}. `signal` covers the opening; each read takes its own. */
export type SeekableFileOptions = Omit<VerifyFileOptions, "onProgress">;

/** A file that is open for random access. */
export interface SeekableFile extends Seekable<Header | AgeHeader> {
  /** Closes the file and wipes the key, as `dispose` and `using` do too. Later reads fail. */
  close(): Promise<void>;
}

/** Opens `source`, which messages call `name`, for random access. */
export async function seekIn(
  keys: OpenKeys,
  source: ByteSource,
  name: string,
  options: SeekableFileOptions,
): Promise<Seekable<Header | AgeHeader>> {
  const head = await readExactly(source, 0, Math.min(LONG_HEAD, source.size), options.signal);
  const format = formatOf(head, name);
  const usable = optionsFor(format, name, options);
  if (format === "sealkit") return await openSeekable(keys, source, usable);
  return await (await import("../stream/age/seekable.ts")).openAgeSeekable(keys, source, usable);
}

/**
 * Opens a sealed file, or an age file without armor, for random access. It verifies the header and
 * the last chunk now, and each other chunk when a read needs it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { openSeekableFile, sealFile } from "sealkit/file";
 * import { generateSecretKey } from "sealkit/stream";
 *
 * const folder = await mkdtemp(`${tmpdir()}/example-`);
 * const key = generateSecretKey();
 * await sealFile(key, new Blob(["hello, world"]), `${folder}/notes.sealed`);
 * const file = await openSeekableFile(key, `${folder}/notes.sealed`);
 * assert.equal(new TextDecoder().decode(await file.read(7, 5)), "world");
 * await file.close();
 * await rm(folder, { recursive: true });
 * ```
 */
export async function openSeekableFile(
  keys: OpenKeys,
  path: FilePath,
  options?: SeekableFileOptions,
): Promise<SeekableFile> {
  const known = ["context", "maxWorkFactor", "signal", "provider"] as const;
  const given = takeOptions(options, known, "openSeekableFile");
  const name = checkPath(path, "the file");
  return await withKeys<Identity, SeekableFile>(keys, "unwrap", async (keys) => {
    const source = openFileSource(name);
    const file = await seekIn(keys, source, name, given).catch((error) => {
      source.close();
      throw error;
    });
    const dispose = (): void => {
      file.dispose();
      source.close();
    };
    const close = (): Promise<void> => new Promise((resolve) => resolve(dispose()));
    return Object.freeze({ ...file, close, dispose, [Symbol.dispose]: dispose });
  });
}

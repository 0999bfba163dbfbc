// Sealing an input, in either format.
import { SealkitError } from "../internal/errors.ts";
import { checkFlag } from "../internal/options.ts";
import type { AgeSealOptions } from "../stream/age/options.ts";
import type { Conversion } from "../stream/engine/conversion.ts";
import { takeOptions } from "../stream/engine/options.ts";
import { type Feed, pump, type Write } from "../stream/engine/pump.ts";
import { sealing, type SealOptions } from "../stream/sealed/sealing.ts";
import { type Recipient, type SealKeys, withKeys } from "../stream/slots/recipient.ts";
import type { FileResult, OverwriteOption } from "./calls.ts";
import type { FileFormat } from "./detect.ts";
import { errorCode, sourceChanged } from "./failures.ts";
import { BLOCK, type Input, withInput } from "./input.ts";
import type { FileInput } from "./origins.ts";
import { writeWhole } from "./output.ts";
import { checkPath, type FilePath } from "./paths.ts";

/**
 * Options of {@linkcode sealFile}. `context`, `cipher` and `chunkSize` are for the sealed format;
 * `armor` and `workFactor` are for age.
 */
export interface SealFileOptions extends SealOptions, AgeSealOptions, OverwriteOption {
  /** `"sealkit"` by default. */
  format?: FileFormat;
}

export type SealToOptions = Omit<SealFileOptions, "overwrite">;

const OPTIONS = [
  ...["format", "overwrite", "context", "cipher", "chunkSize", "armor", "workFactor"],
  ...["size", "signal", "onProgress", "provider"],
] as (keyof SealFileOptions)[];

/**
 * The size to state in the header. The files of /proc and /sys report sizes that mean nothing, so
 * a short file is measured by reading it, and a long one that reports 0 has no stated size.
 */
export async function measure(input: Input): Promise<number | undefined> {
  const { size, file } = input.origin;
  if (size === undefined && file?.info.kind !== "file") return undefined;
  if ((size ?? 0) >= BLOCK) return size;
  const { length } = await input.peek(BLOCK);
  return length < BLOCK ? length : size || undefined;
}

async function conversionFor(
  keys: SealKeys,
  { format = "sealkit", ...given }: SealToOptions,
  size: number | undefined,
): Promise<Conversion<unknown>> {
  const options = Object.fromEntries(Object.entries(given).filter(([, it]) => it !== undefined));
  const extras = { where: `sealFile with format "${format}"`, size };
  if (format === "sealkit") return sealing(keys, options, extras);
  if (format !== "age") throw new SealkitError("INVALID_ARGUMENT", 'format is "sealkit" or "age"');
  const { ageSealing } = await import("../stream/age/conversions.ts");
  return ageSealing(keys as Recipient[], options, extras);
}

/** Lends `work` all of `input`. If a file changes size meanwhile, the feed fails before its end. */
export async function withFeed(
  input: Input,
  stated: number | undefined,
  work: (feed: Feed) => Promise<unknown>,
): Promise<void> {
  const { name, file } = input.origin;
  const size = await measure(input);
  const changed = (): SealkitError => sourceChanged(name, "changed size while it was being sealed");
  const next = async (): Promise<Uint8Array | undefined> => {
    const block = await input.next();
    if (block || !file) return block;
    if (input.total !== (size ?? input.total) || file.currentSize() !== file.info.size) {
      throw changed();
    }
  };
  await work({ size, next }).catch((error) => {
    const measured = file && stated === undefined;
    throw measured && errorCode(error) === "SIZE_MISMATCH" ? changed() : error;
  });
}

/** Seals all of `input` to `write`. */
export async function sealTo(
  keys: SealKeys,
  input: Input,
  write: Write,
  options: SealToOptions = {},
): Promise<FileResult> {
  await withFeed(
    input,
    options.size,
    async ({ size, next }) => await pump(await conversionFor(keys, options, size), next, write),
  );
  return { format: options.format ?? "sealkit", size: input.total };
}

/**
 * Seals a file, a `Blob` or a stream into the file `to`, which appears whole and synced, or not at
 * all. The size goes into the header wherever it is known.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { sealFile } from "sealkit/file";
 * import { generateSecretKey } from "sealkit/stream";
 *
 * const folder = await mkdtemp(`${tmpdir()}/example-`);
 * const key = generateSecretKey();
 * const { size } = await sealFile(key, new Blob(["hello"]), `${folder}/notes.sealed`);
 * assert.equal(size, 5);
 * await rm(folder, { recursive: true });
 * ```
 */
export async function sealFile(
  keys: SealKeys,
  from: FileInput,
  to: FilePath,
  options?: SealFileOptions,
): Promise<FileResult> {
  const { overwrite, ...rest } = takeOptions(options, OPTIONS, "sealFile");
  const { signal } = rest;
  const path = checkPath(to, "the output");
  const output = { overwrite: checkFlag(overwrite, "overwrite"), signal };
  return await withKeys<Recipient, FileResult>(keys, "wrap", (keys) =>
    withInput(
      from,
      (input) =>
        writeWhole(
          path,
          { ...output, inputs: [input] },
          (write) => sealTo(keys, input, write, rest),
        ),
      { signal },
    ));
}

// Opening an input, in whichever format it has.
import { SealkitError } from "../internal/errors.ts";
import { checkFlag } from "../internal/options.ts";
import type { AgeOpenOptions } from "../stream/age/options.ts";
import type { Conversion } from "../stream/engine/conversion.ts";
import { type OpenOptions, takeOptions } from "../stream/engine/options.ts";
import { pump, type Write } from "../stream/engine/pump.ts";
import { opening } from "../stream/sealed/opening.ts";
import { type Identity, type OpenKeys, withKeys } from "../stream/slots/recipient.ts";
import type { FileResult, OverwriteOption } from "./calls.ts";
import { detectFormat, type FileFormat } from "./detect.ts";
import { type Input, withInput } from "./input.ts";
import type { FileInput } from "./origins.ts";
import { writeWhole } from "./output.ts";
import { checkPath, type FilePath } from "./paths.ts";

/**
 * Options of {@linkcode verifyFile}. `maxWorkFactor` concerns age files only. With a `context`, an
 * age file is refused, since it is bound to none.
 */
export interface VerifyFileOptions extends OpenOptions, AgeOpenOptions {}

/** Options of {@linkcode openFile}. */
export interface OpenFileOptions extends VerifyFileOptions, OverwriteOption {}

const OPTIONS = ["context", "maxWorkFactor", "signal", "onProgress", "provider"] as const;

/** Those of the options that the file called `name`, in `format`, can use. */
export function optionsFor(
  format: FileFormat,
  name: string,
  { context, maxWorkFactor, ...shared }: VerifyFileOptions,
): VerifyFileOptions {
  if (format === "sealkit") return { ...shared, context };
  if (context === undefined) return { ...shared, maxWorkFactor };
  throw new SealkitError("INVALID_ARGUMENT", `${name} is an age file, which cannot have a context`);
}

/** Opens all of `input`. `write` gets each chunk once it is verified. */
export async function openTo(
  keys: OpenKeys,
  input: Input,
  write: Write,
  options: VerifyFileOptions = {},
): Promise<FileResult> {
  const format = await detectFormat(input);
  const usable = optionsFor(format, input.origin.name, options);
  const conversion: Conversion<unknown> = format === "sealkit"
    ? opening(keys, usable)
    : (await import("../stream/age/conversions.ts")).ageOpening(keys, usable);
  let size = 0;
  await pump(conversion, () => input.next(), (pieces) => {
    for (const piece of pieces) size += piece.length;
    return write(pieces);
  });
  return { format, size };
}

/** {@linkcode openTo} without an output. */
export function verifyInput(
  keys: OpenKeys,
  input: Input,
  options?: VerifyFileOptions,
): Promise<FileResult> {
  return openTo(keys, input, () => Promise.resolve(), options);
}

/**
 * Opens a sealed file or an age file into the file `to`, which has mode 0600 and appears only once
 * every chunk is verified.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { mkdtemp, readFile, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { openFile } from "sealkit/file";
 * import { generateSecretKey, seal } from "sealkit/stream";
 *
 * const folder = await mkdtemp(`${tmpdir()}/example-`);
 * const key = generateSecretKey();
 * await openFile(key, new Blob([await seal(key, "hello")]), `${folder}/notes.txt`);
 * assert.equal(await readFile(`${folder}/notes.txt`, "utf8"), "hello");
 * await rm(folder, { recursive: true });
 * ```
 */
export async function openFile(
  keys: OpenKeys,
  from: FileInput,
  to: FilePath,
  options?: OpenFileOptions,
): Promise<FileResult> {
  const { overwrite, ...rest } = takeOptions(options, ["overwrite", ...OPTIONS], "openFile");
  const { signal } = rest;
  const path = checkPath(to, "the output");
  const output = { overwrite: checkFlag(overwrite, "overwrite"), signal, secret: true };
  return await withKeys<Identity, FileResult>(keys, "unwrap", (keys) =>
    withInput(
      from,
      (input) =>
        writeWhole(
          path,
          { ...output, inputs: [input] },
          (write) => openTo(keys, input, write, rest),
        ),
      { signal },
    ));
}

/**
 * Checks that all of a sealed file or an age file opens, and rejects if it does not. No plaintext
 * is written.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { verifyFile } from "sealkit/file";
 * import { generateSecretKey, seal } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const file = new Blob([await seal(key, "hello")]);
 * assert.deepEqual(await verifyFile(key, file), { format: "sealkit", size: 5 });
 * await assert.rejects(verifyFile(key, file.slice(0, -1)));
 * ```
 */
export async function verifyFile(
  keys: OpenKeys,
  from: FileInput,
  options?: VerifyFileOptions,
): Promise<FileResult> {
  const given = takeOptions(options, OPTIONS, "verifyFile");
  return await withKeys<Identity, FileResult>(
    keys,
    "unwrap",
    (keys) => withInput(from, (input) => verifyInput(keys, input, given), given),
  );
}

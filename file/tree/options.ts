// The options of the calls on trees, and their checks.
import { SealkitError } from "../../internal/errors.ts";
import { checkFlag, checkInteger, checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { checkFields } from "../../stream/sealed/sealing.ts";
import type { OpenKeys } from "../../stream/slots/recipient.ts";
import type { BucketAccess } from "./places.ts";
import type { Action, Sealing, TreeFile } from "./task.ts";

/** How far the work on a tree has come. Skipped files are not counted. */
export interface TreeProgress {
  /** Files that are settled, in whatever way. */
  readonly files: number;
  /** Their bytes in the source, and those handled of the files under way. */
  readonly bytes: number;
  /** All there are, once a second listing, which runs ahead of the work, has counted them. */
  readonly total: { readonly files: number; readonly bytes: number } | undefined;
}

/** Options of every call on a tree. */
export interface TreeOptions {
  /**
   * The context of every file, or a function that gives each its own, so that no file can stand in
   * for another. It gets the relative name of the plaintext, without `.sealed`, in every call.
   */
  context?: string | Uint8Array | ((name: string) => string | Uint8Array);
  /** How to reach the store, where a side is an `s3://` prefix. */
  s3?: BucketAccess;
  /** How many small files are under way at once; 16 by default. A large one counts as four. */
  concurrency?: number;
  /** Reports what would be done, and reads and writes no file. */
  dryRun?: boolean;
  /** Stops the work, which then fails with the signal's reason. Finished files stay. */
  signal?: AbortSignal;
  /** Called for each file once it is settled. A promise is waited for, and a throw ends the run. */
  onFile?: (file: TreeFile) => unknown;
  /** Called as bytes and files are done. */
  onProgress?: (progress: TreeProgress) => void;
}

/** Options of `sealTree`. */
export interface SealTreeOptions extends TreeOptions, Sealing {
  /** Replaces an output that exists, which otherwise is left alone and counted. */
  overwrite?: boolean;
}

/** Options of `verifyTree`. */
export interface VerifyTreeOptions extends TreeOptions {
  /** The most that an age file's passphrase may cost, as for `openAge`. */
  maxWorkFactor?: number;
}

/** Options of `openTree`. */
export interface OpenTreeOptions extends VerifyTreeOptions, Pick<SealTreeOptions, "overwrite"> {}

/** Options of `rewrapTree`. */
export interface RewrapTreeOptions extends TreeOptions {
  /** The private halves of new public keys, with which a file that is done can be recognised. */
  newIdentities?: OpenKeys;
}

export type AnyOptions = SealTreeOptions & OpenTreeOptions & RewrapTreeOptions;
type Name = keyof AnyOptions;

const COMMON: Name[] = ["context", "s3", "concurrency", "dryRun", "signal", "onFile", "onProgress"];
const OWN: Record<Action, Name[]> = {
  seal: ["overwrite", "format", "armor", "workFactor", "cipher", "chunkSize"],
  open: ["overwrite"],
  verify: [],
  rewrap: [],
};

function invalid(message: string): SealkitError {
  return new SealkitError("INVALID_ARGUMENT", message);
}

/** Checks an option that is a function, if it is set. */
export function checkCallback(value: unknown, name: string): void {
  if (value !== undefined && typeof value !== "function") {
    throw invalid(`${name} must be a function`);
  }
}

function checkSealing(options: AnyOptions): void {
  const { format = "sealkit", armor, workFactor } = options;
  if (format !== "sealkit" && format !== "age") throw invalid('format must be "sealkit" or "age"');
  if ((checkFlag(armor, "armor") || workFactor !== undefined) && format !== "age") {
    throw invalid('armor and workFactor need the format "age"');
  }
  for (const name of ["context", "cipher", "chunkSize"] as const) {
    if (format === "age" && options[name] !== undefined) {
      throw invalid(`an age file cannot have a ${name}`);
    }
  }
  checkFields({ cipher: options.cipher, chunkSize: options.chunkSize });
}

/** Checks and copies options, so that a mistake is one error and not one for each file. */
export function checkTreeOptions(
  action: Action,
  options: AnyOptions | undefined,
  more: Name[] = [],
): AnyOptions {
  const known = [...COMMON, ...OWN[action], ...more];
  const given = checkOptions(options, known, `${action}Tree`);
  const copy: AnyOptions = Object.fromEntries(known.map((name) => [name, given[name]]));
  checkTaskOptions(copy);
  checkCallback(copy.onFile, "onFile");
  checkFlag(copy.dryRun, "dryRun");
  checkFlag(copy.overwrite, "overwrite");
  if (copy.concurrency !== undefined) checkInteger(copy.concurrency, "concurrency", 1, 2 ** 16);
  checkSealing(copy);
  return copy;
}

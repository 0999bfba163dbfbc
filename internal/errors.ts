/**
 * What went wrong, in a form that programs can rely on. Later releases may add codes.
 *
 * - `INVALID_ARGUMENT`: the call itself is wrong.
 * - `UNSUPPORTED`: the algorithm, option or version is not available here.
 * - `INVALID_KEY`: the key is damaged, of the wrong kind, or disposed of.
 * - `PASSPHRASE_REQUIRED`: the data is locked with a passphrase, and none was given.
 * - `NO_MATCHING_KEY`: none of the keys given opens the data.
 * - `MALFORMED`: the data does not follow its format.
 * - `AUTH_FAILED`: a tag, MAC or signature does not match.
 * - `TRUNCATED`: the data ends early.
 * - `SIZE_MISMATCH`: the data has another length than was stated.
 * - `LIMIT_EXCEEDED`: a size or cost is past a limit.
 * - `SOURCE_CHANGED`: a file or an object changed while it was being read.
 * - `HTTP_ERROR`: a server could not be reached, or did not give what was asked for.
 * - `ALREADY_EXISTS`: the output exists, and `overwrite` was not given.
 * - `INCOMPLETE`: some files of a tree failed; the others were done.
 */
export type SealkitErrorCode =
  | "INVALID_ARGUMENT"
  | "UNSUPPORTED"
  | "INVALID_KEY"
  | "PASSPHRASE_REQUIRED"
  | "NO_MATCHING_KEY"
  | "MALFORMED"
  | "AUTH_FAILED"
  | "TRUNCATED"
  | "SIZE_MISMATCH"
  | "LIMIT_EXCEEDED"
  | "SOURCE_CHANGED"
  | "HTTP_ERROR"
  | "ALREADY_EXISTS"
  | "INCOMPLETE";

/**
 * Every failure that sealkit itself reports. I/O errors and abort reasons pass through unchanged.
 * Match on {@linkcode SealkitError.code}: messages may be reworded.
 */
export class SealkitError extends Error {
  /** Always `"SealkitError"`. */
  override readonly name: string = "SealkitError";
  /** The kind of failure. */
  readonly code: SealkitErrorCode;
  /** Where a stream failed in a chunk, the index of that chunk, counted from 0. */
  declare readonly chunk?: number;
  /** Where a server's answer is the cause, its HTTP status. */
  declare readonly status?: number;
  /** Where a bucket's answer is the cause, the store's own code, such as `NoSuchKey`. */
  declare readonly s3Code?: string;

  /** Makes an error, for instance in a `Recipient` or `Identity` of your own. */
  constructor(
    code: SealkitErrorCode,
    message: string,
    options: { cause?: unknown; chunk?: number; status?: number; s3Code?: string } = {},
  ) {
    super(message, options);
    this.code = code;
    if (options.chunk !== undefined) this.chunk = options.chunk;
    if (options.status !== undefined) this.status = options.status;
    if (options.s3Code !== undefined) this.s3Code = options.s3Code;
  }
}

/** Whether `error` is a `RangeError` of any realm, which is how a failed allocation is reported. */
export function isRangeError(error: unknown): boolean {
  return (error as Error | undefined)?.name === "RangeError";
}

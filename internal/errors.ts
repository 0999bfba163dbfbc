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
 * - `SOURCE_CHANGED`: an object changed while it was being read over HTTP.
 * - `HTTP_ERROR`: a server did not answer with the range that was asked for.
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
  | "HTTP_ERROR";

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

  /** Makes an error, for instance in a `Recipient` or `Identity` of your own. */
  constructor(
    code: SealkitErrorCode,
    message: string,
    options: { cause?: unknown; chunk?: number } = {},
  ) {
    super(message, options);
    this.code = code;
    if (options.chunk !== undefined) this.chunk = options.chunk;
  }
}

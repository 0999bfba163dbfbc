// What the answer to a Range request says of itself (RFC 9110, sections 14.4 and 15.3.7).
import { SealkitError } from "../../internal/errors.ts";
import type { Reply } from "./exchange.ts";
import { isTransientStatus, transient } from "./retry.ts";

/** What must stay the same from one response to the next. */
export interface Version {
  size: number;
  /** The ETag without `W/`, which a proxy adds to some answers and not to others. */
  etag: string | undefined;
  modified: string | undefined;
}

function versionOf(headers: Headers, size: number): Version {
  const etag = headers.get("etag")?.replace(/^W\//, "");
  return { size, etag, modified: headers.get("last-modified") ?? undefined };
}

function isSame(known: Version, found: Version): boolean {
  const validator = known.etag === undefined ? "modified" : "etag";
  return known.size === found.size && known[validator] === found[validator];
}

/**
 * Checks that `reply` starts the range that was asked for, in the `known` version if there is one.
 * Returns the version, and how many bytes the body should have: 0 only for an empty object.
 */
export function checkRangeReply(
  { status, headers }: Pick<Reply, "status" | "headers">,
  { offset, length }: { offset: number; length: number },
  known?: Version,
): { version: Version; length: number } {
  const error = (code: SealkitError["code"], message: string): SealkitError =>
    new SealkitError(code, message, { status });
  const changed = (): SealkitError =>
    error("SOURCE_CHANGED", "the object changed between requests; open it again");
  function sameVersion(size: number): Version {
    const version = versionOf(headers, size);
    if (known && !isSame(known, version)) throw changed();
    return version;
  }

  if (known && (status === 412 || status === 416)) throw changed();
  // No range fits an empty object, which servers report with 416 or with an empty 200.
  if (status === 416) return { version: sameVersion(0), length: 0 };
  if (status === 200) {
    // Under a Content-Encoding, the stated length is not the object's.
    const stated = headers.has("content-encoding") ? null : headers.get("content-length");
    const version = sameVersion(stated === null ? known?.size ?? NaN : Number(stated));
    const whole = offset === 0 && (known ? version.size === length : version.size <= length);
    if (whole) return { version, length: version.size };
    throw error(
      "UNSUPPORTED",
      "the server ignored the Range header; download the object through OpenStream instead",
    );
  }
  if (status !== 206) {
    const refusal = error("HTTP_ERROR", `the server answered ${status}`);
    throw isTransientStatus(status) ? transient(refusal, headers) : refusal;
  }
  const range = /^bytes (\d+)-(\d+)\/(\d{1,16})$/i.exec(headers.get("content-range") ?? "");
  if (!range) {
    throw error(
      "HTTP_ERROR",
      "the response has no Content-Range with a size; across origins, the server must list it " +
        "in Access-Control-Expose-Headers",
    );
  }
  const [first, last, size] = range.slice(1).map(Number);
  const version = sameVersion(size);
  const end = offset + length - 1;
  const message = `the server sent bytes ${first}-${last} when asked for ${offset}-${end}`;
  if (first !== offset || last < first || last > end) throw error("HTTP_ERROR", message);
  if (end >= size) throw error("TRUNCATED", message);
  return { version, length: last - first + 1 };
}

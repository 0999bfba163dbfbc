// A store's refusal as an error: its status and its code, and none of the request's secrets.
import { SealkitError } from "../../internal/errors.ts";
import type { Reply } from "../../stream/sources/exchange.ts";
import { isTransientStatus, transient } from "../../stream/sources/retry.ts";
import { textOf } from "./xml.ts";

/** Codes that may pass whatever their status, which is 200 for a late failure. */
const PASSING =
  /^(InternalError|ServiceUnavailable|SlowDown|RequestTimeout|OperationAborted|IncompleteBody|(Bad|Invalid)Digest)$/;

function redirectAdvice(headers: Headers, body: string): string {
  const region = headers.get("x-amz-bucket-region") ?? textOf(body, "Region");
  const advice = region ? `the bucket is in the region ${region}` : "check the endpoint and region";
  return `redirects are not followed; ${advice}`;
}

/** The error for an answer that refuses to do `action`, such as "read s3://bucket/name". */
export function refusal(
  action: string,
  { status, headers }: Pick<Reply, "status" | "headers">,
  body: string,
  secrets: readonly (string | undefined)[],
): SealkitError {
  // A store or a proxy may quote the request.
  const clean = (text: string): string =>
    secrets.reduce<string>((rest, secret) => secret ? rest.replaceAll(secret, "...") : rest, text)
      .replace(/\p{Cc}+/gu, " ").slice(0, 300);
  const s3Code = /^[\w.]{1,64}$/.exec(clean(textOf(body, "Code") ?? ""))?.[0];
  // A browser hides a redirect behind status 0.
  const redirected = status === 0 || status >= 300 && status < 400;
  const detail = redirected ? redirectAdvice(headers, body) : textOf(body, "Message");
  const error = new SealkitError(
    "HTTP_ERROR",
    `cannot ${action}: the store answered ${[status, s3Code].join(" ").trim()}` +
      (detail ? `: ${clean(detail)}` : ""),
    { status, s3Code },
  );
  const passing = isTransientStatus(status) || PASSING.test(s3Code ?? "");
  return passing ? transient(error, headers) : error;
}

/** Whether `error` is a refusal with one of these statuses or codes. */
export function isRefusal(error: unknown, ...kinds: (number | string)[]): error is SealkitError {
  const { status, s3Code } = Object(error) as SealkitError;
  return kinds.some((kind) => kind === status || kind === s3Code);
}

/** The error for an answer that lacks something that S3's have. */
export function lacking(action: string, what: string, status: number = 200): SealkitError {
  const message = `cannot ${action}: the store's answer has no ${what}`;
  return new SealkitError("HTTP_ERROR", message, { status });
}

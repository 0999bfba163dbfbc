import { SealkitError } from "../../internal/errors.ts";

/** A copy of a caller's `headers` option. */
export function copyHeaders(headers: HeadersInit | undefined): Headers {
  try {
    return new Headers(headers);
  } catch {
    // The runtime's own error quotes the value, which is often a token.
    throw new SealkitError("INVALID_ARGUMENT", "headers has a name or value that HTTP forbids");
  }
}

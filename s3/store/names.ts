// From `s3://BUCKET/NAME` and an endpoint to the address of a request.
import { typeName, utf8 } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";

const MAX_NAME = 1024;

function invalid(message: string): SealkitError {
  return new SealkitError("INVALID_ARGUMENT", message);
}

/** Splits `s3://BUCKET/NAME`. The name is taken as it stands: `%`, `?` and `#` are part of it. */
export function splitUrl(url: unknown): { bucket: string; name: string } {
  if (typeof url !== "string") {
    throw invalid(`an object is named by a string, s3://BUCKET/NAME, not ${typeName(url)}`);
  }
  const [, bucket, name = ""] = /^s3:\/\/([^/]*)(?:\/(.*))?$/is.exec(url) ?? [];
  // Neither error quotes the text, which may be a signed URL or hold a password.
  if (bucket === undefined) throw invalid("an object's name must have the form s3://BUCKET/NAME");
  if (/^[a-z\d][\w.-]{0,254}$/i.test(bucket)) return { bucket, name };
  throw invalid('in s3://BUCKET/NAME, the bucket must be letters, digits, ".", "-" and "_"');
}

/** Refuses a name that a URL parser or a store would turn into another. It may end in `/`. */
export function checkPrefix(name: string): string {
  const refuse = (problem: string): never => {
    throw invalid(`the object name ${JSON.stringify(name.slice(0, 200))} ${problem}`);
  };
  if (/\p{Cs}|\0/u.test(name)) refuse("is not Unicode text");
  if (utf8(name).length > MAX_NAME) refuse(`is longer than ${MAX_NAME} bytes`);
  if (/(^|\/)\.\.?(\/|$)/.test(name)) refuse('has "." or ".." between slashes, which fetch drops');
  if (/^\/|\/\//.test(name)) refuse("has a doubled slash, which some stores drop");
  return name;
}

/** {@linkcode checkPrefix} for the name of one object. */
export function checkName(name: string): string {
  if (name !== "" && !name.endsWith("/")) return checkPrefix(name);
  throw invalid(
    `${name ? JSON.stringify(name) : "a bucket alone"} names no object: use s3://BUCKET/NAME`,
  );
}

/** Escapes all but RFC 3986's unreserved characters, as Signature Version 4 does. */
export function escapeUrl(text: string): string {
  return encodeURIComponent(text)
    .replace(/[!'()*]/g, (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`);
}

function parseEndpoint(endpoint: string | URL): URL {
  try {
    const url = new URL(endpoint);
    const extra = url.username || url.password || url.search || url.hash;
    if (/^https?:$/.test(url.protocol) && !extra) return url;
  } catch {
    // The runtime's error would quote it.
  }
  throw invalid("the endpoint must be an https:// or http:// URL, with no password or query");
}

/** The URL of a bucket, with no slash at its end. Without an endpoint, it is on AWS. */
export function bucketUrl(bucket: string, region: string, endpoint?: string | URL): string {
  if (typeof region !== "string" || !/^[\w-]{1,64}$/.test(region)) {
    throw invalid('the region must be a name such as "us-east-1" or "auto"');
  }
  if (endpoint !== undefined) {
    const { origin, pathname } = parseEndpoint(endpoint);
    return `${origin}${pathname.replace(/\/+$/, "")}/${bucket}`;
  }
  if (region === "auto") throw invalid('the region "auto" is not one of AWS: give an endpoint too');
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  // AWS's certificate covers one label in front of the host, and host names lose their case.
  return /^[a-z\d-]{3,63}$/.test(bucket)
    ? `https://${bucket}.${host}`
    : `https://${host}/${bucket}`;
}

// A Cloudflare Worker that keeps files sealed in R2. PUT seals an upload as it arrives; GET and HEAD
// serve the plaintext, or a Range of it, from only the chunks that hold it.
// A hosted Worker limits the size of a request's body (100 MB on the smaller plans) and its CPU
// time. Larger files go straight to the bucket, with sealkit/s3.
import { equalBytes } from "@noble/ciphers/utils.js";
import {
  type ByteSource,
  openSeekable,
  parseSecretKey,
  rangeResponse,
  SealkitError,
  SealStream,
} from "sealkit/stream";
import { FixedLengthStream, type R2Bucket, type R2Object } from "./platform.ts";

interface Env {
  BUCKET: R2Bucket;
  SEAL_KEY: string;
  ACCESS_TOKEN: string;
}

const reply = (status: number, text: string, headers?: HeadersInit) =>
  new Response(`${text}\n`, { status, headers });

async function upload(request: Request, env: Env, name: string): Promise<Response> {
  const length = request.headers.get("content-length");
  if (length === null) return reply(411, "an upload needs a Content-Length");
  // Stored as it is, a part would take the place of the whole file.
  if (request.headers.has("content-range")) return reply(400, "upload the whole file");
  // With the name as context, one object cannot be passed off as another.
  const options = { size: Number(length), context: name };
  const sealer = new SealStream(parseSecretKey(env.SEAL_KEY), options);
  // R2 needs the length up front, and stores nothing if the upload breaks off.
  const sized = new FixedLengthStream(await sealer.sealedSize);
  const body = (request.body ?? new Blob([]).stream()).pipeThrough(sealer).pipeThrough(sized);
  // R2 holds If-Match, If-None-Match and If-Unmodified-Since to the object as it writes.
  const object = await env.BUCKET.put(name, body, { onlyIf: request.headers });
  if (!object) return reply(412, "the stored file does not meet the request's condition");
  return new Response(null, { status: 201, headers: { etag: object.httpEtag } });
}

/** Reads one version of an object: a read fails once it has been replaced. */
function r2Source(bucket: R2Bucket, name: string, { size, etag }: R2Object): ByteSource {
  async function stream(offset: number, length: number) {
    const part = await bucket.get(name, {
      range: { offset, length },
      onlyIf: { etagMatches: etag },
    });
    if (!part?.body) throw new SealkitError("SOURCE_CHANGED", "the object was replaced");
    return part.body;
  }
  const read = async (offset: number, length: number) =>
    new Uint8Array(await new Response(await stream(offset, length)).arrayBuffer());
  return { size, read, stream };
}

async function download(request: Request, env: Env, name: string): Promise<Response> {
  const object = await env.BUCKET.head(name);
  if (!object) return reply(404, "no such file");
  const source = r2Source(env.BUCKET, name, object);
  const file = await openSeekable(parseSecretKey(env.SEAL_KEY), source, { context: name });
  return rangeResponse(request, file, { headers: { etag: object.httpEtag }, close: true });
}

function isAuthorized(request: Request, { ACCESS_TOKEN }: Env): boolean {
  const [given, wanted] = [request.headers.get("authorization") ?? "", `Bearer ${ACCESS_TOKEN}`]
    .map((text) => new TextEncoder().encode(text));
  return Boolean(ACCESS_TOKEN) && equalBytes(given, wanted);
}

export default {
  async fetch(request: Request, env: Env): Promise<Response> {
    if (!isAuthorized(request, env)) {
      return reply(401, "wrong or missing token", { "www-authenticate": "Bearer" });
    }
    const name = new URL(request.url).pathname.slice(1);
    if (name === "") return reply(404, "name a file in the path");
    try {
      if (request.method === "PUT") return await upload(request, env, name);
      if (["GET", "HEAD"].includes(request.method)) return await download(request, env, name);
      return reply(405, "use GET, HEAD or PUT", { allow: "GET, HEAD, PUT" });
    } catch (error) {
      if (error instanceof SealkitError) return reply(500, error.code);
      throw error;
    }
  },
};

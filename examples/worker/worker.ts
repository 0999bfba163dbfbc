// A Cloudflare Worker that keeps files sealed in R2. PUT seals an upload as it arrives; GET and HEAD
// serve the plaintext, or a Range of it, from only the chunks that hold it.
import { equalBytes } from "@noble/ciphers/utils.js";
import { hex } from "@scure/base";
import { type ByteSource, openSeekable, SealkitError, SealStream } from "../../stream/mod.ts";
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
  // With the name as context, one object cannot be passed off as another.
  const sealer = new SealStream(hex.decode(env.SEAL_KEY), { size: Number(length), context: name });
  // R2 needs the length up front, and stores nothing if the upload breaks off.
  const sized = new FixedLengthStream(await sealer.sealedSize);
  const plaintext = request.body ?? new Blob([]).stream();
  const object = await env.BUCKET.put(name, plaintext.pipeThrough(sealer).pipeThrough(sized));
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

/** The one range that the request asks for. HTTP lets a server ignore any other kind. */
function parseRange(request: Request, size: number, etag: string) {
  if ((request.headers.get("if-range") ?? etag) !== etag) return null;
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.get("range") ?? "") ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : null;
  if (last && Number(last) < Number(first)) return null;
  return { start: Number(first), end: last ? Math.min(size, Number(last) + 1) : size };
}

async function download(request: Request, env: Env, name: string): Promise<Response> {
  const object = await env.BUCKET.head(name);
  if (!object) return reply(404, "no such file");
  const source = r2Source(env.BUCKET, name, object);
  const file = await openSeekable(hex.decode(env.SEAL_KEY), source, { context: name });

  const range = parseRange(request, file.size, object.httpEtag);
  if (range && range.start >= file.size) {
    return reply(416, "the range is past the end", { "content-range": `bytes */${file.size}` });
  }
  const { start, end } = range ?? { start: 0, end: file.size };
  const headers = new Headers({
    "accept-ranges": "bytes",
    "cache-control": "private",
    "content-length": String(end - start),
    "content-type": "application/octet-stream",
    etag: object.httpEtag,
  });
  if (range) headers.set("content-range", `bytes ${start}-${end - 1}/${file.size}`);
  // Without a declared length, a body cut short by a damaged chunk could look complete.
  const body = request.method === "HEAD"
    ? null
    : file.stream({ start, end }).pipeThrough(new FixedLengthStream(end - start));
  return new Response(body, { status: range ? 206 : 200, headers });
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

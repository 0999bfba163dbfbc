// A bucket in memory, behind the `fetch` option. It keeps R2's rule of equal parts, pages its lists
// of parts by two, and records a digest of every part that it is sent.
import assert from "node:assert/strict";
import { joinBytes } from "../../internal/bytes.ts";
import { s3Object } from "../../s3/mod.ts";
import { hex, pattern } from "../support/common.ts";

export const KEY = pattern(32);
export const CREDENTIALS = { accessKeyId: "id", secretAccessKey: "the-secret-half" };
/** The smallest parts of 64 KiB chunks, and the plaintext that the first of them holds. */
export const SMALL = { partSize: 5 * 2 ** 20 };
export const FIRST_PART = 79 * 65536;

const digest = async (bytes) => hex(await crypto.subtle.digest("SHA-256", bytes));
const tag = (name, ...inner) => `<${name}>${inner.join("")}</${name}>`;
export const refuse = (status, code, message = "") =>
  new Response(tag("Error", tag("Code", code), tag("Message", message)), { status });

export class MemoryStore {
  objects = new Map();
  uploads = new Map();
  /** Every request, as `{ method, key, query, headers }`. */
  requests = [];
  /** By upload and part number, the digests of the bodies that were sent. */
  sent = new Map();
  /** Stands between the client and the store: `(request, answer) => Response`. */
  intercept = (_request, answer) => answer();
  #count = 0;

  options = {
    endpoint: "https://store.test",
    credentials: CREDENTIALS,
    fetch: async (address, { method, headers, body, signal }) => {
      const url = new URL(address);
      const key = decodeURIComponent(url.pathname.replace(/^\/bucket\//, ""));
      const query = Object.fromEntries(url.searchParams);
      const request = { method, key, query, headers, body };
      this.requests.push({ ...request, body: undefined });
      if (query.partNumber && body) {
        const name = `${query.uploadId}/${query.partNumber}`;
        const sum = await digest(body);
        this.sent.set(name, new Set(this.sent.get(name)).add(sum));
      }
      signal.throwIfAborted();
      return await this.intercept(request, () => this.#answer(request));
    },
  };

  object(name = "name", more = {}) {
    return s3Object(`s3://bucket/${name}`, { ...this.options, ...more });
  }

  bytes(name = "name") {
    return this.objects.get(name).bytes;
  }

  assertOneContentEach() {
    assert.notEqual(this.sent.size, 0);
    for (const [part, digests] of this.sent) assert.equal(digests.size, 1, `contents of ${part}`);
  }

  #entry(bytes) {
    return { bytes, etag: `"e${++this.#count}"` };
  }

  #publish({ key, headers }, bytes) {
    const old = this.objects.get(key);
    const wanted = headers.get("if-match");
    if (headers.has("if-none-match") && old || wanted && wanted !== old?.etag) {
      return refuse(412, "PreconditionFailed");
    }
    this.objects.set(key, this.#entry(bytes));
  }

  #answer(request) {
    const { method, key, query, headers, body } = request;
    if ("tagging" in query) return new Response(tag("Tagging"));
    if ("uploads" in query) {
      this.uploads.set(`u${++this.#count}`, new Map());
      return new Response(tag("InitiateMultipartUploadResult", tag("UploadId", `u${this.#count}`)));
    }
    if (query.uploadId) return this.#multipart(request);
    if (method === "PUT") return this.#publish(request, body.slice()) ?? new Response();
    if (!this.objects.has(key)) return refuse(404, "NoSuchKey");
    const { bytes, etag } = this.objects.get(key);
    if (method === "HEAD") {
      return new Response(null, { headers: { etag, "content-length": bytes.length } });
    }
    if ((headers.get("if-match") ?? etag) !== etag) return refuse(412, "PreconditionFailed");
    const [first, last] = headers.get("range").match(/\d+/g).map(Number);
    const piece = bytes.slice(first, (last ?? Infinity) + 1);
    const range = `bytes ${first}-${first + piece.length - 1}/${bytes.length}`;
    return new Response(piece, { status: 206, headers: { etag, "content-range": range } });
  }

  #multipart(request) {
    const { method, key, query, headers, body } = request;
    const parts = this.uploads.get(query.uploadId);
    if (!parts) return refuse(404, "NoSuchUpload");
    if (method === "PUT") {
      const copied = headers.get("x-amz-copy-source-range")?.match(/\d+/g).map(Number);
      const part = this.#entry(
        copied ? this.bytes(key).slice(copied[0], copied[1] + 1) : body.slice(),
      );
      parts.set(Number(query.partNumber), part);
      return new Response(tag("CopyPartResult", tag("ETag", part.etag)), {
        headers: { etag: part.etag },
      });
    }
    const ordered = [...parts].sort(([a], [b]) => a - b);
    if (method === "GET") {
      const rest = ordered.filter(([number]) => number > (query["part-number-marker"] ?? 0));
      const page = rest.slice(0, 2).map(([number, { etag, bytes }]) =>
        tag("Part", tag("PartNumber", number), tag("ETag", etag), tag("Size", bytes.length))
      );
      const more = tag("IsTruncated", rest.length > 2) + tag("NextPartNumberMarker", rest[1]?.[0]);
      return new Response(tag("ListPartsResult", more, ...page));
    }
    if (method === "POST") {
      const pieces = ordered.map(([, { bytes }]) => bytes);
      const fits = ({ length }, i) =>
        i === pieces.length - 1 ? length <= pieces[0].length : length === pieces[0].length;
      if (!pieces.every(fits)) return refuse(400, "InvalidPart", "parts must be equal");
      const refusal = this.#publish(request, joinBytes(pieces));
      if (refusal) return refusal;
    }
    this.uploads.delete(query.uploadId);
    return new Response(tag("CompleteMultipartUploadResult"));
  }
}

/** All that a stream gives. */
export const drain = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());

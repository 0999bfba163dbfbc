// The requests of an upload in parts.
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { base64 } from "@scure/base";
import { type Bytes, utf8 } from "../../internal/bytes.ts";
import type { Answer, Call, Target } from "./client.ts";
import { md5 } from "./hashes.ts";
import { escapeUrl } from "./names.ts";
import { type Publication, publish } from "./publish.ts";
import { isRefusal, lacking } from "./refusal.ts";
import { withGrace } from "./tasks.ts";
import { elements, escapeXml, textOf } from "./xml.ts";

/** A part that the store has. */
export interface StoredPart {
  etag: string;
  size: number;
}

/** The milliseconds that a stopped upload gets for each request that lets it clean up. */
const GRACE = 5000;
/** A store gets one stall timeout to copy this many bytes. */
const COPIED_PER_TIMEOUT = 2 ** 25;

/** The ETag that S3 gives an object with these parts. */
async function joinedEtag(etags: readonly string[]): Promise<string | undefined> {
  const hex = etags.join("").replaceAll('"', "");
  if (!/^[\da-f]*$/.test(hex) || hex.length !== 32 * etags.length) return undefined;
  return `${bytesToHex(await md5(hexToBytes(hex) as Bytes))}-${etags.length}`;
}

/** An upload that a store has begun. Its parts count from 1. */
export class Multipart {
  readonly target: Target;
  readonly id: string;

  constructor(target: Target, id: string) {
    this.target = target;
    this.id = id;
  }

  /** Begins an upload. `headers` are the object's metadata. */
  static async create(
    target: Target,
    signal?: AbortSignal,
    headers?: Record<string, string>,
  ): Promise<Multipart> {
    signal?.throwIfAborted();
    const result = "InitiateMultipartUploadResult";
    // Without its id, an upload could not be aborted, so the answer is worth a short wait.
    const { xml } = await withGrace(
      signal,
      GRACE,
      (signal) =>
        target.client.request(target, {
          method: "POST",
          query: { uploads: "" },
          headers,
          result,
          signal,
        }),
    );
    const id = textOf(xml, "UploadId");
    if (!id) throw lacking(`write ${target.url}`, "UploadId");
    return new Multipart(target, id);
  }

  #request(call: Call): Promise<Answer> {
    const query = { ...call.query, uploadId: this.id };
    return this.target.client.request(this.target, { ...call, query });
  }

  #etag(etag: string | null | undefined): string {
    if (etag) return etag;
    throw lacking(`write ${this.target.url}`, "ETag; across origins, CORS must expose it");
  }

  /** Sends a part, and returns its ETag. Every try sends the same bytes. */
  async put(partNumber: number, body: Bytes, signal?: AbortSignal): Promise<string> {
    const headers = { "content-md5": base64.encode(await md5(body)) };
    const call = { method: "PUT", query: { partNumber }, headers, body, signal } as const;
    return this.#etag((await this.#request(call)).headers.get("etag"));
  }

  /** Has the store copy a part from `from`, which must have `etag` if that is given. */
  async copy(
    partNumber: number,
    from: Target,
    { offset, length, etag }: { offset: number; length: number; etag?: string },
    signal?: AbortSignal,
  ): Promise<string> {
    const { xml } = await this.#request({
      method: "PUT",
      query: { partNumber },
      headers: {
        "x-amz-copy-source": ["", from.client.bucket, ...from.key.split("/")].map(escapeUrl)
          .join("/"),
        "x-amz-copy-source-range": `bytes=${offset}-${offset + length - 1}`,
        ...etag && { "x-amz-copy-source-if-match": etag },
      },
      slowness: 1 + length / COPIED_PER_TIMEOUT,
      result: "CopyPartResult",
      signal,
    });
    return this.#etag(textOf(xml, "ETag"));
  }

  /** The parts that the store has, by number. Some stores repeat one from page to page. */
  async list(signal?: AbortSignal): Promise<Map<number, StoredPart>> {
    const parts = new Map<number, StoredPart>();
    for (let marker = 0;;) {
      const query: Call["query"] = marker > 0 ? { "part-number-marker": marker } : {};
      const result = "ListPartsResult";
      const { xml } = await this.#request({ method: "GET", query, result, signal });
      for (const part of elements(xml, "Part")) {
        const stored = { etag: this.#etag(textOf(part, "ETag")), size: +textOf(part, "Size")! };
        parts.set(Number(textOf(part, "PartNumber")), stored);
      }
      if (textOf(xml, "IsTruncated") !== "true") return parts;
      const next = Number(textOf(xml, "NextPartNumberMarker"));
      if (!(next > marker && next <= 10_000)) throw lacking(`read ${this.target.url}`, "next page");
      marker = next;
    }
  }

  /** Joins the parts with these ETags into an object of `size` bytes. */
  async complete(
    etags: readonly string[],
    size: number,
    { replaces, header, signal }: Publication,
  ): Promise<void> {
    const parts = etags.map((etag, i) =>
      `<Part><PartNumber>${i + 1}</PartNumber><ETag>${escapeXml(etag)}</ETag></Part>`
    );
    const body = utf8(
      '<CompleteMultipartUpload xmlns="http://s3.amazonaws.com/doc/2006-03-01/">' +
        `${parts.join("")}</CompleteMultipartUpload>`,
    );
    const call: Call = {
      method: "POST",
      query: { uploadId: this.id },
      headers: { "content-type": "application/xml" },
      body,
      slowness: 2 + etags.length / 500,
      result: "CompleteMultipartUploadResult",
      signal,
    };
    await publish(this.target, call, replaces, { size, header, etag: await joinedEtag(etags) });
  }

  /** Drops the upload and its parts. One that is gone already is no failure. */
  async abort(signal?: AbortSignal): Promise<void> {
    await this.#request({ method: "DELETE", signal })
      .catch((error) => isRefusal(error, 404) || Promise.reject(error));
  }

  /** Aborts after a failure, which stays the error to report. This never takes long. */
  async abandon(): Promise<void> {
    await withGrace(AbortSignal.abort(), GRACE, (signal) => this.abort(signal)).catch(() => {});
  }
}

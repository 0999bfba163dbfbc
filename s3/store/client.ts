// Signed requests to one bucket.
import { AwsV4Signer } from "aws4fetch";
import { type Bytes, joinBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger, checkOptions } from "../../internal/options.ts";
import { abortable } from "../../internal/pacer.ts";
import { runtime, subtle } from "../../internal/runtime.ts";
import { exchange, type Reply } from "../../stream/sources/exchange.ts";
import { uncached } from "../../stream/sources/http_source.ts";
import {
  Backoff,
  type RetryOptions,
  type RetryPolicy,
  retryPolicy,
  transient,
} from "../../stream/sources/retry.ts";
import { CredentialCache, type CredentialsInput } from "./credentials.ts";
import { bucketUrl, escapeUrl } from "./names.ts";
import { isRefusal, lacking, refusal } from "./refusal.ts";
import { elements } from "./xml.ts";

/** Where a bucket is, and how to talk to it. */
export interface S3Options extends RetryOptions {
  /** The store's URL, without the bucket. AWS by default. */
  endpoint?: string | URL;
  /** `"us-east-1"` by default. R2's is `"auto"`. */
  region?: string;
  /** An access key, or a function that gives the current one. */
  credentials: CredentialsInput;
  /** Makes the requests; the global `fetch` by default. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** The most parts that the store takes in one upload; 10,000 by default. */
  maxParts?: number;
}

/** An object, as the code that makes requests sees it. */
export interface Target {
  readonly client: Client;
  /** Empty for the bucket itself. */
  readonly key: string;
  /** `s3://BUCKET/KEY`, for messages. */
  readonly url: string;
}

/** One request. */
export interface Call {
  method: "GET" | "HEAD" | "PUT" | "POST" | "DELETE";
  query?: Record<string, string | number>;
  headers?: Record<string, string>;
  body?: Bytes;
  /** The stall timeouts to wait for an answer besides the first, where the store has work to do. */
  slowness?: number;
  /** The XML element that a success must have, whole. */
  result?: string;
  signal?: AbortSignal;
}

/** A success, with what its `result` element holds. */
export interface Answer {
  headers: Headers;
  xml: string;
}

/** A page of 1,000 long names, escaped, takes about 3 MiB. */
const MAX_ANSWER = 2 ** 24;
/** `fetch` shows no progress of an upload, so a body gets one stall timeout for this many bytes. */
const BYTES_PER_TIMEOUT = 2 ** 22;
const MAX_PATIENCE = 16;

async function readText(reply: Reply): Promise<string> {
  const pieces: Uint8Array[] = [];
  for (let piece, total = 0; (piece = await reply.next()); pieces.push(piece)) {
    if ((total += piece.length) <= MAX_ANSWER) continue;
    reply.cancel();
    throw lacking("use the store", "end", reply.status);
  }
  return new TextDecoder().decode(joinBytes(pieces));
}

function describe({ url }: Target, { method }: Call): string {
  return `${method === "GET" || method === "HEAD" ? "read" : "write"} ${url}`;
}

/** A bucket, with the credentials that go to it and nowhere else. */
export class Client {
  readonly bucket: string;
  /** The bucket's URL. */
  readonly base: string;
  readonly policy: RetryPolicy;
  readonly maxParts: number;
  /** Whether a body may be reused after its request. A caller's `fetch` may have kept it. */
  readonly copiesBodies: boolean;
  readonly #region: string;
  readonly #credentials: CredentialCache;
  readonly #fetch: S3Options["fetch"];
  readonly #init: RequestInit = { ...uncached(), redirect: "manual" };
  readonly #signingKeys: Map<string, ArrayBuffer> = new Map();
  /** Doubles when an upload runs out of time, so that a slow line gets its parts through. */
  #patience: number = 1;

  constructor(bucket: string, options: S3Options, where: string) {
    const given = checkOptions(
      options,
      ["endpoint", "region", "credentials", "fetch", "maxParts", "retries", "stallTimeout"],
      where,
    );
    const { endpoint, region = "us-east-1", maxParts = 10_000 } = given;
    if (given.fetch !== undefined && typeof given.fetch !== "function") {
      throw new SealkitError("INVALID_ARGUMENT", "fetch must be a function");
    }
    this.bucket = bucket;
    this.base = bucketUrl(bucket, region, endpoint);
    this.policy = retryPolicy(given);
    this.maxParts = checkInteger(maxParts, "maxParts", 1, 10_000);
    this.copiesBodies = !given.fetch;
    this.#region = region;
    this.#credentials = new CredentialCache(given.credentials);
    this.#fetch = given.fetch;
  }

  /** Makes a request, again while it fails in a way that may pass, and reads the answer. */
  request(target: Target, call: Call): Promise<Answer> {
    return new Backoff(this.policy, call.signal).run(async () => {
      const { reply, refuse } = await this.#send(target, call);
      const text = await readText(reply);
      // A completion or a copy that fails late has sent its 200 already.
      if (reply.status >= 300 || reply.status < 200 || /<Error[\s>]/.test(text)) throw refuse(text);
      const xml = call.result ? elements(text, call.result).next().value : "";
      if (xml !== undefined) return { headers: reply.headers, xml };
      throw transient(lacking(describe(target, call), call.result!, reply.status));
    });
  }

  /** Makes one try, and leaves the body of a success, or of one of `also`, to the caller. */
  async open(target: Target, call: Call, also: readonly number[]): Promise<Reply> {
    const { reply, refuse } = await this.#send(target, call);
    if ([200, 206, ...also].includes(reply.status)) return reply;
    throw refuse(await readText(reply));
  }

  async #send(
    target: Target,
    call: Call,
  ): Promise<{ reply: Reply; refuse(body: string): SealkitError }> {
    const { method, body, slowness = 0, signal } = call;
    const { accessKeyId, secretAccessKey, sessionToken } = await abortable(
      this.#credentials.get(),
      signal,
    );
    const path = target.key && `/${target.key.split("/").map(escapeUrl).join("/")}`;
    const query = Object.entries(call.query ?? {})
      .map(([name, value]) => `${name}=${escapeUrl(`${value}`)}`).join("&");
    const url = this.base + path + (query && `?${query}`);
    // The signer would fail without naming the cause.
    subtle();
    if (this.#signingKeys.size > 8) this.#signingKeys.clear();
    const { headers } = await new AwsV4Signer({
      method,
      url,
      headers: call.headers,
      accessKeyId,
      secretAccessKey,
      sessionToken,
      service: "s3",
      region: this.#region,
      cache: this.#signingKeys,
    }).sign();
    // Unsigned, since proxies rewrite it. A compressed answer would lose its length and its ETag.
    if (runtime() !== "web" && (runtime() === "bun" || !headers.has("range"))) {
      headers.set("accept-encoding", "identity");
    }

    const send = this.#fetch ?? fetch;
    const { stallTimeout } = this.policy;
    const patience = this.#patience;
    const forBody = patience * (body?.length ?? 0) / BYTES_PER_TIMEOUT;
    const replyTimeout = Math.ceil(stallTimeout * (1 + slowness + forBody));
    const start = Date.now();
    const reply = await exchange(
      (signal) => send(url, { ...this.#init, method, headers, body, signal }),
      { signal, stallTimeout, replyTimeout },
    ).catch((error) => {
      if (body && Date.now() - start > replyTimeout * 0.9) {
        this.#patience = Math.min(MAX_PATIENCE, 2 * patience);
      }
      throw error;
    });
    const refuse = (text: string): SealkitError => {
      const signature = headers.get("authorization")!.slice(-64);
      const secrets = [secretAccessKey, sessionToken, signature];
      const error = refusal(describe(target, call), reply, text, secrets);
      const expired = isRefusal(error, "ExpiredToken", "TokenRefreshRequired");
      return expired && this.#credentials.expire() ? transient(error) : error;
    };
    return { reply, refuse };
  }
}

// Jobs and results as Redis sees them: JSON, padded, sealed under the queue key, in base64.
import { base64, hex } from "@scure/base";
import type { Item, Outcome, Task } from "../file/tree/task.ts";
import { type Bytes, copyBytes, isBytes, utf8 } from "../internal/bytes.ts";
import { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
import { open } from "../stream/sealed/open_stream.ts";
import { seal } from "../stream/sealed/seal_stream.ts";
import { STREAM_SHA256 } from "../stream/slots/primitives.ts";

/** Workers and commands of different releases share a queue. Raise it with any change below. */
const VERSION = 1;
/** Messages are padded to a multiple of this, so that a length says little about a name. */
const PADDING = 512;
/** Whoever runs Redis can hand in a job again that they once saw, but only for this long. */
const LIFETIME = 24 * 3600_000;

/** The kinds of job: what each carries besides its task, and what it gives back. */
export interface Steps {
  files: { takes: { items: Item[] }; gives: Outcome[] };
  /** How many parts a large file has, or nothing if its output exists and is to stay. */
  count: { takes: { item: Item }; gives: number | null };
  digests: { takes: { item: Item; parts: number[] }; gives: Uint8Array[] };
  plan: { takes: { item: Item; digests: Uint8Array[] }; gives: Uint8Array };
  parts: { takes: { item: Item; plan: Uint8Array; parts: number[] }; gives: null };
  complete: { takes: { item: Item; plan: Uint8Array }; gives: null };
  abort: { takes: { item: Item; plan: Uint8Array }; gives: null };
}

export type Step = keyof Steps;
export type Job<S extends Step = Step> = {
  [K in S]: { step: K; task: Task } & Steps[K]["takes"];
}[S];
export type Result = { value: unknown } | { error: Error };

interface Failure {
  name: string;
  message: string;
  code?: string;
  status?: number;
  s3Code?: string;
}

function encode(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // From the holder, because `value` has been through any toJSON, as a Buffer has one.
  const original = this[key];
  if (isBytes(original)) return { $bytes: base64.encode(original) };
  if (key !== "error" || !original) return value;
  const { name, message, code, status, s3Code } = original as Failure;
  return { name, message, code, status, s3Code };
}

function decode(key: string, value: unknown): unknown {
  const bytes = (value as { $bytes?: string } | null)?.$bytes;
  if (bytes !== undefined) return base64.decode(bytes);
  if (key !== "error") return value;
  const { name, message, code, ...details } = value as Failure;
  return name === "SealkitError"
    ? new SealkitError(code as SealkitErrorCode, message, details)
    : Object.assign(new Error(message), { name, code });
}

/** Seals and opens what passes through one queue. */
export class Messages {
  readonly #key: Bytes;

  constructor(key: Uint8Array) {
    if (!isBytes(key) || key.length !== 32) {
      throw new SealkitError(
        "INVALID_KEY",
        "the queue key is a secret key of 32 bytes, as generateSecretKey and parseSecretKey give",
      );
    }
    this.#key = copyBytes(key, "the queue key");
  }

  /** Each key has queues of its own, so that no worker takes jobs that it cannot read. */
  async queueName(): Promise<string> {
    const info = utf8("sealkit/queue/name");
    return `sealkit-${
      hex.encode(await STREAM_SHA256.hkdf(this.#key, new Uint8Array(32), info, 8))
    }`;
  }

  /** The context makes a message fit only its own job, and only in one direction. */
  async seal(kind: "job" | "result", id: string, body: Job | Result): Promise<string> {
    const json = utf8(
      JSON.stringify({ version: VERSION, expires: Date.now() + LIFETIME, body }, encode),
    );
    const padded = new Uint8Array(Math.ceil(json.length / PADDING) * PADDING).fill(0x20);
    padded.set(json);
    return base64.encode(await seal(this.#key, padded, { context: `sealkit/queue/${kind}/${id}` }));
  }

  async open(kind: "job", id: string, text: unknown, now?: number): Promise<Job>;
  async open(kind: "result", id: string, text: unknown, now?: number): Promise<Result>;
  async open(kind: string, id: string, text: unknown, now: number = Date.now()): Promise<unknown> {
    let json: Bytes;
    try {
      const context = `sealkit/queue/${kind}/${id}`;
      json = await open(this.#key, base64.decode(text as string), { context });
    } catch (cause) {
      const message =
        `a ${kind} was refused: it was not sealed under this queue key, or was changed`;
      throw new SealkitError("AUTH_FAILED", message, { cause });
    }
    const { version, expires, body } = JSON.parse(new TextDecoder().decode(json), decode);
    if (version !== VERSION) {
      throw new SealkitError(
        "UNSUPPORTED",
        `a ${kind} of version ${version} was refused: this sealkit knows version ${VERSION}; ` +
          "run the same release on all machines",
      );
    }
    if (now <= expires) return body;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `a ${kind} was refused: it is more than a day old, or a machine's clock is wrong`,
    );
  }
}

// The way to Redis. BullMQ and ioredis are optional peers, and this is the only place that loads them.
import type * as BullMQ from "bullmq";
import type { Redis } from "ioredis";
import type { Action } from "../file/tree/task.ts";
import { SealkitError } from "../internal/errors.ts";
import { abortable } from "../internal/pacer.ts";
import type { Messages } from "./messages.ts";

/** Milliseconds that the first connection may take. */
const FIRST_CONTACT = 10_000;

/** The keys that jobs need. Each has a queue, and a worker listens only to those that it can serve. */
export const NEEDS = {
  seal: "a key to seal to",
  open: "a key to open with",
  rewrap: "both old and new keys",
} as const;

export type Need = keyof typeof NEEDS;

export function needOf(action: Action): Need {
  return action === "verify" ? "open" : action;
}

export interface Link {
  bullmq: typeof BullMQ;
  /** Connects again by itself, and holds commands back until then. */
  connection: Redis;
  /** "Redis at HOST:PORT", without the password. */
  name: string;
  queueName(need: Need): string;
  /** Why Redis is out of reach at the moment, if it is. */
  trouble(): string | undefined;
}

/** Checks a URL, which no message may quote, as it can hold a password. Gives its host and port. */
export function redisAddress(url: string | URL): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname && ["redis:", "rediss:"].includes(parsed.protocol)) {
    return `${parsed.hostname}:${parsed.port || 6379}`;
  }
  throw new SealkitError(
    "INVALID_ARGUMENT",
    "the queue is a URL such as redis://HOST:PORT, or rediss:// for TLS",
  );
}

async function loadPeers(): Promise<[typeof BullMQ, typeof Redis]> {
  try {
    return [await import("bullmq"), (await import("ioredis")).Redis];
  } catch (cause) {
    const { code, message } = cause as { code?: string; message?: string };
    if (
      !/MODULE_NOT_FOUND|(not|cannot) (find|resolve)|not a dependency/i.test(`${code} ${message}`)
    ) {
      throw cause;
    }
    throw new SealkitError(
      "UNSUPPORTED",
      "a queue needs the packages bullmq and ioredis; install them beside sealkit, with " +
        '"npm install bullmq ioredis", "bun add bullmq ioredis" or "deno add npm:bullmq npm:ioredis"',
      { cause },
    );
  }
}

/** Connects, or says at once why it cannot. The caller disconnects. */
export async function connect(
  messages: Messages,
  url: string | URL,
  signal: AbortSignal | undefined,
): Promise<Link> {
  const name = `Redis at ${redisAddress(url)}`;
  const [bullmq, Client] = await loadPeers();
  const prefix = await messages.queueName();
  signal?.throwIfAborted();
  const connection = new Client(String(url), {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => Math.min(100 * attempt, 2000),
  });
  let reason: string | undefined;
  connection.on(
    "error",
    (error: Error & { code?: string }) => reason = error.message || error.code,
  );
  connection.on("ready", () => reason = undefined);
  const unreachable = (): string => `cannot reach ${name}: ${reason ?? "it does not answer"}`;

  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(), FIRST_CONTACT);
  try {
    const limit = AbortSignal.any(signal ? [signal, silence.signal] : [silence.signal]);
    await abortable(connection.connect(), limit);
  } catch {
    connection.disconnect();
    signal?.throwIfAborted();
    // With no cause: ioredis puts a refused command into its error, and so the password.
    throw new SealkitError("HTTP_ERROR", unreachable());
  } finally {
    clearTimeout(timer);
  }
  // BullMQ copies the options for its blocking connections, and expects those to connect.
  connection.options.lazyConnect = false;
  return {
    bullmq,
    connection,
    name,
    queueName: (need) => `${prefix}-${need}`,
    trouble: () => connection.status === "ready" ? undefined : unreachable(),
  };
}

/** Waits for `work`, but not for long: a command to a Redis that is down never ends. */
export async function briefly(work: Promise<unknown>, milliseconds: number = 2000): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise((resolve) => timer = setTimeout(resolve, milliseconds));
  await Promise.race([work.catch(() => {}), late]);
  clearTimeout(timer);
}

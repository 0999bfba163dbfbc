// Handing a job to the workers and getting its result, whatever happens to Redis meanwhile.
import { hex } from "@scure/base";
import type { Queue, QueueEvents } from "bullmq";
import { randomBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { abortable } from "../internal/pacer.ts";
import { type Deferred, deferred } from "../internal/promises.ts";
import type { Job, Messages, Step, Steps } from "./messages.ts";
import { briefly, type Link, type Need, NEEDS } from "./redis.ts";

/** Milliseconds between two looks at Redis. */
const TICK = 500;
/** Trouble is mentioned once it has lasted this many ticks. */
const GRACE = 6;
/** A result is removed once it is read. One that nobody waits for any more goes after an hour. */
const KEEP = { age: 3600 };

interface Pending {
  sealed: string;
  /** The sealed result. */
  reply: Deferred<unknown>;
}

export interface Patience {
  /** Milliseconds to wait while Redis is down or no worker listens. */
  timeout: number;
  onNotice?: (message: string) => void;
}

/**
 * Redis is not trusted to remember. A job stays here until its result has come, and is added again
 * if Redis has lost it. BullMQ does the rest: it gives out jobs and takes them from dead workers.
 */
export class Dispatcher {
  readonly #link: Link;
  readonly #messages: Messages;
  readonly #need: Need;
  readonly #queue: Queue;
  readonly #events: QueueEvents;
  readonly #pending: Map<string, Pending> = new Map();
  readonly #timer: ReturnType<typeof setInterval>;
  /** Ticks since the last sign that work goes on. */
  #silence: number = 0;
  /** What the last check found. */
  #trouble: string | undefined;
  #checking: boolean = false;
  #gaveUp: { error: unknown } | undefined;

  constructor(link: Link, messages: Messages, need: Need, patience: Patience) {
    const { bullmq, connection } = link;
    this.#link = link;
    this.#messages = messages;
    this.#need = need;
    const name = link.queueName(need);
    this.#queue = new bullmq.Queue(name, { connection });
    // From the first event, or a result could come before the listening has begun.
    this.#events = new bullmq.QueueEvents(name, { connection, lastEventId: "0-0" });
    this.#events.on("completed", ({ jobId, returnvalue }) => this.#complete(jobId, returnvalue));
    this.#events.on("failed", ({ jobId, failedReason }) => this.#fail(jobId, failedReason));
    // Whatever lasts shows in the next check.
    this.#queue.on("error", () => {});
    this.#events.on("error", () => {});
    this.#timer = setInterval(() => this.#tick(patience), TICK);
  }

  /** Throws the reason once patience has run out, after which every call fails. */
  throwIfGivenUp(): void {
    if (this.#gaveUp) throw this.#gaveUp.error;
  }

  /** Has a worker do `job`. Fails as it did there. A job that is no longer wanted is withdrawn. */
  async call<S extends Step>(job: Job<S>, signal?: AbortSignal): Promise<Steps[S]["gives"]> {
    const id = `j${hex.encode(randomBytes(16))}`;
    const sealed = await this.#messages.seal("job", id, job as Job);
    signal?.throwIfAborted();
    this.throwIfGivenUp();
    const reply = deferred<unknown>();
    this.#pending.set(id, { sealed, reply });
    try {
      // If this fails, a check finds the job missing.
      this.#add(id, sealed).catch(() => {});
      const result = await this.#messages.open(
        "result",
        id,
        await abortable(reply.promise, signal),
      );
      if ("error" in result) throw result.error;
      return result.value as Steps[S]["gives"];
    } finally {
      this.#pending.delete(id);
      this.#queue.remove(id).catch(() => {});
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    // Commands run in order, so the jobs that were withdrawn are gone when this is answered.
    if (!this.#link.trouble()) await briefly(this.#queue.count());
    await briefly(Promise.all([this.#events.close(), this.#queue.close()]));
  }

  #add(jobId: string, sealed: string): Promise<unknown> {
    return this.#queue.add("job", { sealed }, {
      jobId,
      removeOnComplete: KEEP,
      removeOnFail: KEEP,
    });
  }

  #complete(id: string, sealed: unknown): void {
    if (!this.#pending.has(id)) return;
    this.#silence = 0;
    this.#pending.get(id)!.reply.resolve(sealed);
  }

  /** Workers seal their failures. This one is BullMQ's own, or a job that no worker could open. */
  #fail(id: string, reason: unknown): void {
    const message = `the queue gave up on the job: ${String(reason).slice(0, 200)}`;
    this.#pending.get(id)?.reply.reject(new SealkitError("HTTP_ERROR", message));
  }

  /** Catches up with a job whose event was missed, or that Redis has lost. */
  async #follow(id: string, { sealed }: Pending): Promise<void> {
    const state = await this.#queue.getJobState(id);
    if (!this.#pending.has(id)) return;
    if (state === "unknown") await this.#add(id, sealed);
    if (state !== "completed" && state !== "failed") return;
    const job = await this.#queue.getJob(id);
    if (job && state === "completed") this.#complete(id, job.returnvalue);
    else if (job) this.#fail(id, job.failedReason);
  }

  /** When results stop coming: says what keeps the work from going on, if anything does. */
  async #check(): Promise<string | undefined> {
    const { name } = this.#link;
    try {
      await Promise.all([...this.#pending].map(([id, job]) => this.#follow(id, job)));
      // Some hosts of Redis do not let its clients be listed.
      if (await this.#queue.getWorkersCount().catch(() => 1) === 0) {
        return `no worker with this queue key and ${NEEDS[this.#need]} is listening to ${name}`;
      }
      if (await this.#queue.getActiveCount() > 0) return undefined;
      return `no worker takes the jobs that wait in ${name}`;
    } catch (error) {
      return `${name} refuses the jobs: ${(error as Error).message}`;
    }
  }

  #tick({ timeout, onNotice }: Patience): void {
    // Ticks, not the clock, so that a machine that was asleep does not give up as it wakes.
    const ticks = this.#silence = this.#pending.size === 0 ? 0 : this.#silence + 1;
    if (ticks < 2) return void (this.#trouble = undefined);
    if (!this.#checking) {
      this.#checking = true;
      this.#check().then((trouble) => {
        this.#checking = false;
        this.#trouble = trouble;
        if (trouble === undefined) this.#silence = 0;
      });
    }
    if (ticks < GRACE) return;
    const trouble = this.#link.trouble() ?? this.#trouble ?? `${this.#link.name} does not answer`;
    try {
      if (ticks * TICK >= timeout) throw new SealkitError("HTTP_ERROR", trouble);
      if (ticks === GRACE) onNotice?.(`${trouble}; waiting up to ${timeout / 1000} seconds`);
    } catch (error) {
      this.#gaveUp ??= { error };
      for (const { reply } of this.#pending.values()) reply.reject(error);
    }
  }
}

// What a format says about one direction of its work, and the scaffold that runs it. A Conversion
// is driven by a TransformStream (pipe.ts), by one call (whole.ts) or between files (pump.ts).
import type { Bytes } from "../../internal/bytes.ts";
import { isPending, type MaybePromise, then } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import type { KeyTask } from "./key_task.ts";
import { type ChunkCodec, ChunkEngine, type Stage } from "./chunk_engine.ts";
import type { Outlet } from "./outlet.ts";

/** What follows from a header, once it has been written or verified. */
export interface Body<H = unknown> {
  /** What the header says. */
  readonly header: H;
  /** Output that comes before the first chunk. */
  readonly head?: Bytes;
  readonly codec: ChunkCodec;
  /** The key behind `codec`, which is disposed of when the stream ends. */
  readonly cipher?: { readonly provider: Provider; dispose(): void };
  /** Called in order with each chunk's input length, as its output is delivered. */
  readonly onChunk?: (inputLength: number) => void;
  /** The most output that this much input, header included, can give; all of it if it is whole. */
  readonly outputLength?: (inputLength: number) => number;
}

/** One direction of one format, with its checked keys and options. It runs once. */
export interface Conversion<H = unknown> {
  readonly signal: AbortSignal | undefined;
  /** The input's length, where a writer was told it. */
  readonly size?: number;
  /** Writes or reads the header, and passes the rest of the input to the stage that `begin` gives. */
  start(begin: (body: Body<H>) => Stage, task: KeyTask): MaybePromise<Stage>;
  /**
   * What `outputLength` will probably be for this whole input. By answering, a format says that its
   * output may be written over the input as that is used up.
   */
  guessLength?(input: Uint8Array): number | undefined;
  /** Wipes the copies of the caller's keys. */
  dispose?(): void;
}

/** What a driver may add to a run. */
export interface RunOptions<H> {
  /** Called once the header is done, before any output. */
  onBody?(body: Body<H>): void;
  /** See {@linkcode KeyTask.brief}. */
  brief?: boolean;
}

/** Starts a conversion. Neither call of the result throws or rejects but with the outlet's error. */
export function run<H>(
  conversion: Conversion<H>,
  outlet: Outlet,
  { onBody, brief }: RunOptions<H> = {},
): Stage {
  const begin = (body: Body<H>): Stage => {
    if (body.cipher) outlet.onFinish(body.cipher.dispose);
    outlet.throwIfFailed();
    onBody?.(body);
    if (body.head) outlet.push([body.head]);
    return new ChunkEngine(body.codec, outlet, body.onChunk);
  };
  const task: KeyTask = {
    brief,
    get signal(): AbortSignal {
      return outlet.signal;
    },
    throwIfAborted: () => outlet.throwIfFailed(),
  };
  // An earlier chunk still in flight may fail too, and that is then the error to report.
  const fail = (reason: unknown): Promise<void> => outlet.fail(reason);
  let stage = conversion.start(begin, task);
  if (isPending(stage)) stage.then((ready) => stage = ready, (reason) => void fail(reason));
  if (conversion.dispose) outlet.onFinish(conversion.dispose);

  const step = (work: (stage: Stage) => MaybePromise<void>): MaybePromise<void> => {
    try {
      if (outlet.failed) return outlet.finished;
      const result = then(stage, work);
      return isPending(result) ? result.catch(fail) : undefined;
    } catch (reason) {
      return fail(reason);
    }
  };
  return {
    write: (bytes) => step((stage) => stage.write(bytes)),
    end: () => step((stage) => then(stage.end(), () => outlet.close())),
  };
}

import { borrowBytes, type Bytes, copyBytes, joinBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { isPending, type MaybePromise, then } from "../../internal/promises.ts";
import { Outlet } from "./outlet.ts";

/** Something that takes a stream's input, one call at a time, and pushes to an {@linkcode Outlet}. */
export interface Stage {
  /** Takes `bytes`, and is done with them when it returns or its promise settles. */
  write(bytes: Bytes): MaybePromise<void>;
  /** Called once after the last write, and never after a failure. */
  end(): MaybePromise<void>;
}

/** A stage that is not ready yet, such as one that waits for a key. Input waits for it. */
export function pendingStage(promise: Promise<Stage>, outlet: Outlet): Stage {
  let stage: MaybePromise<Stage> = promise;
  promise.then((ready) => stage = ready, (reason) => void outlet.fail(reason));
  return {
    write: (bytes) => then(stage, (ready) => ready.write(bytes)),
    end: () => then(stage, (ready) => ready.end()),
  };
}

function checkPiece(piece: unknown): Bytes {
  if (typeof piece !== "string") return borrowBytes(piece, "what is written to the stream");
  throw new SealkitError(
    "INVALID_ARGUMENT",
    "a string was written to the stream; pipe text through a TextEncoderStream first",
  );
}

/**
 * Runs a {@linkcode Stage} as a TransformStream:
 *
 *     const pipe = new Pipe();
 *     super(...pipe.setup);
 *     pipe.attach(this, signal, (outlet) => stage);
 *
 * The transformer takes the input, but the output leaves through an {@linkcode Outlet}, which becomes
 * the stream's `readable`. A transformer is never told that its reader has caught up. Without that,
 * one large write would be queued whole, and an error would discard the verified chunks before it.
 */
export class Pipe {
  #controller: TransformStreamDefaultController<Bytes> | undefined;
  #outlet!: Outlet;
  #stage!: Stage;

  /** The arguments of the TransformStream constructor. */
  get setup(): [Transformer<Uint8Array, Bytes>, undefined, QueuingStrategy<Bytes>] {
    const transformer: Transformer<Uint8Array, Bytes> = {
      start: (controller) => void (this.#controller = controller),
      transform: (piece) => this.#run(() => this.#stage.write(checkPiece(piece))),
      flush: () => this.#run(() => then(this.#stage.end(), () => this.#outlet.close())),
    };
    // Nothing is queued on the transformer's own readable, so it never holds a write back.
    return [transformer, undefined, { highWaterMark: 1 }];
  }

  /** Connects the constructed stream to the stage that `create` makes. */
  attach(
    stream: TransformStream<Uint8Array, Bytes>,
    signal: AbortSignal | undefined,
    create: (outlet: Outlet) => Stage,
  ): Outlet {
    const controller = this.#controller;
    if (!controller) {
      throw new SealkitError(
        "UNSUPPORTED",
        "this runtime's TransformStream would pass bytes through unchanged; on Cloudflare " +
          "Workers, set a compatibility date of 2022-11-30 or later",
      );
    }
    const outlet = this.#outlet = new Outlet(signal);
    // This sees an aborted writable even where the transformer has no `cancel` hook.
    stream.readable.getReader().closed.catch((reason) => outlet.abort(reason));
    outlet.finished.catch((reason) => controller.error(reason));
    Object.defineProperty(stream, "readable", { value: outlet.readable, enumerable: true });
    this.#stage = create(outlet);
    return outlet;
  }

  #run(step: () => MaybePromise<void>): MaybePromise<void> {
    // An earlier chunk still in flight may fail too, and that is then the error to report.
    const fail = (reason: unknown): Promise<void> => this.#outlet.fail(reason);
    try {
      if (this.#outlet.failed) return this.#outlet.finished;
      const result = step();
      return isPending(result) ? result.catch(fail) : undefined;
    } catch (reason) {
      return fail(reason);
    }
  }
}

/** Reads a stream to its end and joins what it gave. The pieces are wiped. */
export async function readAll(readable: ReadableStream<Bytes>): Promise<Bytes> {
  const reader = readable.getReader();
  const pieces: Bytes[] = [];
  try {
    for (let next; !(next = await reader.read()).done;) pieces.push(next.value);
    return joinBytes(pieces);
  } finally {
    for (const piece of pieces) wipe(piece);
  }
}

/** Sends a copy of `bytes` through a new stream, and returns all of its output or none. */
export async function transformAll(
  bytes: Uint8Array,
  name: string,
  create: (size: number) => TransformStream<Uint8Array, Bytes>,
): Promise<Bytes> {
  const input = copyBytes(bytes, name);
  try {
    const stream = create(input.length);
    const writer = stream.writable.getWriter();
    // A failure arrives on the readable side too.
    writer.write(input).then(() => writer.close()).catch(() => {});
    return await readAll(stream.readable);
  } finally {
    wipe(input);
  }
}

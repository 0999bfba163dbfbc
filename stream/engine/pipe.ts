import { borrowBytes, type Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { type Deferred, deferred, type MaybePromise } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import type { Stage } from "./chunk_engine.ts";
import { type Body, type Conversion, run } from "./conversion.ts";
import type { Outlet } from "./outlet.ts";
import { readableOutlet } from "./readable_sink.ts";

function checkPiece(piece: unknown): Bytes {
  if (typeof piece !== "string") return borrowBytes(piece, "what is written to the stream");
  throw new SealkitError(
    "INVALID_ARGUMENT",
    "a string was written to the stream; pipe text through a TextEncoderStream first",
  );
}

/** The same promise, which may now be left unawaited. */
function optional<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/**
 * Runs a {@linkcode Conversion} as a TransformStream:
 *
 *     const pipe = new Pipe(conversion);
 *     super(...pipe.setup);
 *     pipe.attach(this);
 *
 * The transformer takes the input, but the output leaves through an {@linkcode Outlet}, which becomes
 * the stream's `readable`. A transformer is never told that its reader has caught up. Without that,
 * one large write would be queued whole, and an error would discard the verified chunks before it.
 */
export class Pipe<H> {
  readonly #conversion: Conversion<H>;
  readonly #body: Deferred<Body<H>> = deferred();
  #controller: TransformStreamDefaultController<Bytes> | undefined;
  /** Kept because workerd crashes when it closes a stream whose reader has been collected. */
  #watcher!: ReadableStreamDefaultReader<Bytes>;
  #outlet!: Outlet;
  #stage!: Stage;

  constructor(conversion: Conversion<H>) {
    this.#conversion = conversion;
  }

  /** The arguments of the TransformStream constructor. */
  get setup(): [Transformer<Uint8Array, Bytes>, undefined, QueuingStrategy<Bytes>] {
    const transformer: Transformer<Uint8Array, Bytes> = {
      start: (controller) => void (this.#controller = controller),
      transform: (piece) => this.#write(piece),
      flush: () => this.#stage.end(),
    };
    // Nothing is queued on the transformer's own readable, so it never holds a write back.
    return [transformer, undefined, { highWaterMark: 1 }];
  }

  /** The header, once it is verified. */
  get header(): Promise<H> {
    return optional(this.#body.promise.then(({ header }) => header));
  }

  /** The provider of the chunks, once it is chosen. */
  get provider(): Promise<Provider> {
    return optional(this.#body.promise.then(({ cipher }) => cipher!.provider));
  }

  /** The exact length of what a sealing conversion writes. */
  get sealedSize(): Promise<number> {
    const { size } = this.#conversion;
    return optional(
      size === undefined
        ? Promise.reject(new SealkitError("INVALID_ARGUMENT", "sealedSize needs the size option"))
        : this.#body.promise.then(({ outputLength }) => outputLength!(size)),
    );
  }

  /** Connects the constructed stream, and starts the work. */
  attach(stream: TransformStream<Uint8Array, Bytes>): void {
    const controller = this.#controller;
    if (!controller) {
      this.#conversion.dispose?.();
      throw new SealkitError(
        "UNSUPPORTED",
        "this runtime's TransformStream would pass bytes through unchanged; on Cloudflare " +
          "Workers, set a compatibility date of 2022-11-30 or later",
      );
    }
    const { outlet, readable } = readableOutlet(this.#conversion.signal);
    // This sees an aborted writable even where the transformer has no `cancel` hook.
    this.#watcher = stream.readable.getReader();
    this.#watcher.closed.catch((reason) => outlet.abort(reason));
    outlet.finished.catch((reason) => {
      controller.error(reason);
      this.#body.reject(reason);
    });
    Object.defineProperty(stream, "readable", { value: readable, enumerable: true });
    this.#outlet = outlet;
    this.#stage = run(this.#conversion, outlet, { onBody: this.#body.resolve });
  }

  #write(piece: unknown): MaybePromise<void> {
    try {
      return this.#stage.write(checkPiece(piece));
    } catch (reason) {
      return this.#outlet.fail(reason);
    }
  }
}

/** A plain TransformStream that runs `conversion`. */
export function transformWith(conversion: Conversion): TransformStream<Uint8Array, Bytes> {
  const pipe = new Pipe(conversion);
  const stream = new TransformStream<Uint8Array, Bytes>(...pipe.setup);
  pipe.attach(stream);
  return stream;
}

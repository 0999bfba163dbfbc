import { type Bytes, copyBytesOrText } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Provider } from "../../internal/providers.ts";
import { Pipe } from "../engine/pipe.ts";
import { convertWhole } from "../engine/whole.ts";
import type { SealKeys } from "../slots/recipient.ts";
import { checkSealOptions, sealing, type SealOptions } from "./sealing.ts";

/** Visible data by the options object that carries it, which keeps it out of the public options. */
const visible = /* @__PURE__ */ new WeakMap<SealOptions, Bytes>();

/**
 * Seals a stream of any size, in flat memory. If the source fails or is aborted, no last chunk is
 * written, so the partial output never opens.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, SealStream } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const sealed = new Blob(["hello"]).stream().pipeThrough(new SealStream(key, { context: "a" }));
 * const opened = sealed.pipeThrough(new OpenStream(key, { context: "a" }));
 * assert.equal(await new Response(opened).text(), "hello");
 * ```
 */
export class SealStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  /** The exact length of the output, as for `Content-Length`. Rejects without the `size` option. */
  readonly sealedSize: Promise<number>;
  /** The provider that was chosen for the chunks. */
  readonly provider: Promise<Provider>;

  /** Any one of `keys` will open the output. Bad arguments throw here; the rest fails the stream. */
  constructor(keys: SealKeys, options?: SealOptions) {
    const pipe = new Pipe(sealing(keys, options, { visibleData: visible.get(options!) }));
    super(...pipe.setup);
    pipe.attach(this);
    this.sealedSize = pipe.sealedSize;
    this.provider = pipe.provider;
  }

  /**
   * Like the constructor, and puts up to 65,535 bytes of `data` in the header.
   *
   * **The data is not encrypted.** Anyone can read it with `inspect`; nobody without a key can
   * change it. It suits a key's name or a routing hint.
   */
  static withVisibleData(
    data: string | Uint8Array,
    keys: SealKeys,
    options?: SealOptions,
  ): SealStream {
    const bytes = copyBytesOrText(data, "visible data");
    if (bytes.length > 0xffff) {
      throw new SealkitError(
        "LIMIT_EXCEEDED",
        `visible data holds at most 65535 bytes, not ${bytes.length}`,
      );
    }
    const carrier = checkSealOptions(options);
    visible.set(carrier, bytes);
    return new SealStream(keys, carrier);
  }
}

/**
 * Seals data in one call, in the format of {@linkcode SealStream} and with its size stated. A
 * string is taken as UTF-8.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, open, seal } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const sealed = await seal(key, new Uint8Array([1, 2, 3]));
 * assert.deepEqual(await open(key, sealed), new Uint8Array([1, 2, 3]));
 * ```
 */
export function seal(
  keys: SealKeys,
  plaintext: Uint8Array | string | ArrayBuffer | Blob,
  options?: SealOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return convertWhole(
    plaintext,
    "plaintext",
    (size) => sealing(keys, options, { where: "seal", size }),
  );
}

import type { Provider } from "../../internal/providers.ts";
import type { OpenOptions } from "../engine/options.ts";
import { Pipe } from "../engine/pipe.ts";
import { convertWhole } from "../engine/whole.ts";
import type { OpenKeys } from "../slots/recipient.ts";
import type { Header } from "./header.ts";
import { opening } from "./opening.ts";

/**
 * Opens what `SealStream` wrote. Each chunk is released only once its tag is verified, but the
 * whole is known to be complete only when the stream ends without an error.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, seal } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const file = new Blob([await seal(key, new TextEncoder().encode("hello"))]);
 * const opener = new OpenStream(key);
 * const opened = file.stream().pipeThrough(opener);
 * assert.equal((await opener.header).size, 5);
 * assert.equal(await new Response(opened).text(), "hello");
 * ```
 */
export class OpenStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  /** The header, once it is verified. It needs input to be written, but no output to be read. */
  readonly header: Promise<Header>;
  /** The provider that was chosen for the chunks. */
  readonly provider: Promise<Provider>;

  /** One of `keys` has to fit. Bad arguments throw here; bad data fails the stream. */
  constructor(keys: OpenKeys, options?: OpenOptions) {
    const pipe = new Pipe(opening(keys, options));
    super(...pipe.setup);
    pipe.attach(this);
    this.header = pipe.header;
    this.provider = pipe.provider;
  }
}

/** Opens a whole sealed stream in one call. It returns all of the plaintext or none. */
export function open(
  keys: OpenKeys,
  sealed: Uint8Array | ArrayBuffer | Blob,
  options?: OpenOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return convertWhole(sealed, "sealed", () => opening(keys, options, "open"));
}

import type { Provider } from "../../internal/providers.ts";
import { Pipe } from "../engine/pipe.ts";
import { convertWhole } from "../engine/whole.ts";
import type { OpenKeys } from "../slots/recipient.ts";
import { ageOpening } from "./conversions.ts";
import type { AgeHeader } from "./header.ts";
import type { AgeOpenOptions } from "./options.ts";

/**
 * Opens an age v1 file, binary or armored. Each chunk is released only once its tag is verified,
 * but the whole is known to be complete only when the stream ends without an error.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { AgeOpenStream, identity, recipient, sealAge } from "sealkit/age";
 * import { generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("X25519");
 * const file = await sealAge(recipient(key), new TextEncoder().encode("hello"), { armor: true });
 * const opened = new Blob([file]).stream().pipeThrough(new AgeOpenStream(identity(key)));
 * assert.equal(await new Response(opened).text(), "hello");
 * ```
 */
export class AgeOpenStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  /** The header, once it is verified. It needs input to be written, but no output to be read. */
  readonly header: Promise<AgeHeader>;
  /** The provider that was chosen for the chunks. */
  readonly provider: Promise<Provider>;

  /**
   * One of `keys` has to fit; those of a kind that age lacks are passed over. Bad arguments throw
   * here; bad data fails the stream.
   */
  constructor(keys: OpenKeys, options?: AgeOpenOptions) {
    const pipe = new Pipe(ageOpening(keys, options));
    super(...pipe.setup);
    pipe.attach(this);
    this.header = pipe.header;
    this.provider = pipe.provider;
  }
}

/** Opens a whole age file, binary or armored, in one call. It returns all of the plaintext or none. */
export function openAge(
  keys: OpenKeys,
  file: Uint8Array | ArrayBuffer | Blob,
  options?: AgeOpenOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return convertWhole(file, "the age file", () => ageOpening(keys, options, "openAge"));
}

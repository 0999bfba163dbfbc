import { TAG_LENGTH } from "../../aead/primitive.ts";
import { deferred } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import { ChunkEngine } from "../engine/chunk_engine.ts";
import { progressReporter } from "../engine/options.ts";
import { Pipe, transformAll } from "../engine/pipe.ts";
import type { OpenKeys } from "../slots/recipient.ts";
import { ageOpener } from "./chunks.ts";
import { unlockAge } from "./envelope.ts";
import { type AgeHeader, describeHeader } from "./header.ts";
import { afterAgeHeader } from "./intake.ts";
import { checkAgeIdentities } from "./keys.ts";
import { type AgeOpenOptions, checkAgeOptions } from "./options.ts";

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
    const given = checkAgeOptions(options, ["maxWorkFactor", "onProgress"], "AgeOpenStream");
    const unwrappers = checkAgeIdentities(keys, given.maxWorkFactor);
    const promised = { header: deferred<AgeHeader>(), provider: deferred<Provider>() };

    const pipe = new Pipe();
    super(...pipe.setup);
    this.header = promised.header.promise;
    this.provider = promised.provider.promise;
    pipe.attach(this, given.signal, (outlet) => {
      for (const { reject } of Object.values(promised)) outlet.finished.catch(reject);
      return afterAgeHeader(async (header, armored) => {
        const cipher = await unlockAge(unwrappers, header, { ...given, signal: outlet.signal });
        outlet.onFinish(cipher.dispose);
        promised.header.resolve(describeHeader(header, armored));
        promised.provider.resolve(cipher.provider);
        const report = progressReporter(given.onProgress, undefined, TAG_LENGTH);
        return new ChunkEngine(ageOpener(cipher), outlet, report);
      });
    });
  }
}

/** Opens a whole age file, binary or armored, in one call. It returns all of the plaintext or none. */
export function openAge(
  keys: OpenKeys,
  file: Uint8Array,
  options?: AgeOpenOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return transformAll(file, "the age file", () => new AgeOpenStream(keys, options));
}

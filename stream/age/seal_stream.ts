import type { Provider } from "../../internal/providers.ts";
import { Pipe } from "../engine/pipe.ts";
import { convertWhole } from "../engine/whole.ts";
import type { Recipient } from "../slots/recipient.ts";
import { ageSealing } from "./conversions.ts";
import type { AgeSealOptions } from "./options.ts";

/**
 * Writes an age v1 file of any size, in flat memory. If the source fails or is aborted, no last
 * chunk is written, so the partial output never opens.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { AgeSealStream, recipient } from "sealkit/age";
 * import { importKey } from "sealkit/pkey";
 *
 * const text = "age1zvkyg2lqzraa2lnjvqej32nkuu0ues2s82hzrye869xeexvn73equnujwj";
 * const sealer = new AgeSealStream(recipient(await importKey(text, { private: false })), {
 *   armor: true,
 * });
 * const file = await new Response(new Blob(["hello"]).stream().pipeThrough(sealer)).text();
 * assert.ok(file.startsWith("-----BEGIN AGE ENCRYPTED FILE-----\n"));
 * ```
 */
export class AgeSealStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  /** The exact length of the output, as for `Content-Length`. Rejects without the `size` option. */
  readonly sealedSize: Promise<number>;
  /** The provider that was chosen for the chunks. */
  readonly provider: Promise<Provider>;

  /**
   * `keys` are `recipient()`s of X25519 keys, or of MLKEM768-X25519 keys, or one `passphrase()`.
   * Bad arguments throw here; the rest fails the stream.
   */
  constructor(keys: Recipient | readonly Recipient[], options?: AgeSealOptions) {
    const pipe = new Pipe(ageSealing(keys, options));
    super(...pipe.setup);
    pipe.attach(this);
    this.sealedSize = pipe.sealedSize;
    this.provider = pipe.provider;
  }
}

/**
 * Writes an age file in one call. A string is taken as UTF-8.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { identity, openAge, recipient, sealAge } from "sealkit/age";
 * import { generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("X25519");
 * const file = await sealAge(recipient(key.publicKey), new Uint8Array([1, 2, 3]));
 * assert.deepEqual(await openAge(identity(key), file), new Uint8Array([1, 2, 3]));
 * ```
 */
export function sealAge(
  keys: Recipient | readonly Recipient[],
  plaintext: Uint8Array | string | ArrayBuffer | Blob,
  options?: AgeSealOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return convertWhole(
    plaintext,
    "plaintext",
    (size) => ageSealing(keys, options, { where: "sealAge", size }),
  );
}

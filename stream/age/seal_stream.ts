import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { deferred } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import { checkFlag } from "../../pkey/controls.ts";
import { ChunkEngine } from "../engine/chunk_engine.ts";
import { MAX_SIZE } from "../sealed/header.ts";
import { progressReporter } from "../engine/options.ts";
import { pendingStage, Pipe, transformAll } from "../engine/pipe.ts";
import type { Recipient } from "../slots/recipient.ts";
import { armoredSize, ArmorEncoder } from "./armor.ts";
import { agePayloadLength, ageSealer } from "./chunks.ts";
import { lockAge } from "./envelope.ts";
import { checkAgeRecipients } from "./keys.ts";
import { type AgeSealOptions, checkAgeOptions } from "./options.ts";

function checkSealOptions(options: AgeSealOptions | undefined): AgeSealOptions {
  return checkAgeOptions(options, ["armor", "size", "workFactor", "onProgress"], "AgeSealStream");
}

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
    const { armor, size, workFactor, onProgress, signal, provider } = checkSealOptions(options);
    const encoder = checkFlag(armor, "armor") ? new ArmorEncoder() : undefined;
    if (size !== undefined) checkInteger(size, "size", 0, MAX_SIZE);
    const wrappers = checkAgeRecipients(keys, workFactor);
    const promised = { sealedSize: deferred<number>(), provider: deferred<Provider>() };
    if (size === undefined) {
      const reason = new SealkitError("INVALID_ARGUMENT", "sealedSize needs the size option");
      promised.sealedSize.reject(reason);
    }

    const pipe = new Pipe();
    super(...pipe.setup);
    this.sealedSize = promised.sealedSize.promise;
    this.provider = promised.provider.promise;
    pipe.attach(this, signal, (outlet) => {
      for (const { reject } of Object.values(promised)) outlet.finished.catch(reject);
      const locked = lockAge(wrappers, { signal: outlet.signal, provider });
      const stage = locked.then(({ bytes, cipher }) => {
        outlet.onFinish(cipher.dispose);
        const length = bytes.length + agePayloadLength(size ?? 0);
        promised.sealedSize.resolve(encoder ? armoredSize(length) : length);
        promised.provider.resolve(cipher.provider);
        outlet.push([encoder ? encoder.encode(bytes) : bytes]);
        const report = progressReporter(onProgress, size, 0);
        return new ChunkEngine(ageSealer(cipher, size, encoder), outlet, report);
      });
      return pendingStage(stage, outlet);
    });
  }
}

/**
 * Writes an age file in one call.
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
  plaintext: Uint8Array,
  options?: AgeSealOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return transformAll(plaintext, "plaintext", (length) => {
    const given = checkSealOptions(options);
    return new AgeSealStream(keys, { ...given, size: given.size ?? length });
  });
}

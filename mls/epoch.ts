import { EMPTY } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import type { Provider } from "../internal/providers.ts";
import { checkLimits } from "./limits.ts";
import { checkProtectOptions, protect } from "./protect.ts";
import { Queue } from "./queue.ts";
import { decodeState, encodeState } from "./saved_state.ts";
import { bringToLife, type LiveEpoch, newState, wipeEpoch } from "./state.ts";
import type {
  MlsEpochOptions,
  MlsEpochParameters,
  MlsMessage,
  MlsMessageWithAuthenticatedData,
  MlsProtectOptions,
  MlsUnprotectOptions,
} from "./types.ts";
import { admit, unprotect } from "./unprotect.ts";

const OPTIONS = [
  "signatureKey",
  "reorderWindow",
  "maxSkippedGenerations",
  "maxMessageSize",
  "provider",
] as const;

/**
 * One member's view of one epoch of an MLS group: it protects and opens that epoch's messages.
 * Calls may overlap, and take effect in the order in which they were made, except that a commit
 * takes its turn once its `confirmationTag` callback has returned.
 *
 * Make one for each epoch, once. A second from the same secrets would use the same keys again.
 */
export class MlsEpoch {
  readonly #epoch: LiveEpoch;
  readonly #queue: Queue = new Queue();
  #disposed: boolean = false;

  private constructor(epoch: LiveEpoch) {
    if (!epoch?.tree) {
      throw new SealkitError("INVALID_ARGUMENT", "use MlsEpoch.create or MlsEpoch.restore");
    }
    this.#epoch = epoch;
  }

  /** Starts an epoch from what the group's key agreement gives. The parameters are copied. */
  static async create(
    parameters: MlsEpochParameters,
    options?: MlsEpochOptions,
  ): Promise<MlsEpoch> {
    const checked = checkOptions(options, OPTIONS, "MlsEpoch.create");
    return new MlsEpoch(await bringToLife(newState(parameters, checkLimits(checked)), checked));
  }

  /**
   * Continues from the result of {@linkcode MlsEpoch.save}. Give `signatureKey` again to send.
   *
   * **Restore only the newest state, and only in one place.** An older one accepts replays, and
   * sends under keys that were used before, in messages that the others refuse.
   */
  static async restore(saved: Uint8Array, options?: MlsEpochOptions): Promise<MlsEpoch> {
    const checked = checkOptions(options, OPTIONS, "MlsEpoch.restore");
    return new MlsEpoch(await bringToLife(decodeState(saved, checked), checked));
  }

  /** The cipher suite's number, from 1 to 7. */
  get cipherSuite(): number {
    return this.#epoch.context.cipherSuite;
  }

  /** The group's identifier. */
  get groupId(): Uint8Array<ArrayBuffer> {
    return this.#epoch.context.groupId.slice();
  }

  /** The epoch's number. */
  get epoch(): bigint {
    return this.#epoch.context.epoch;
  }

  /** Your own leaf, if you gave a `signatureKey`. */
  get leafIndex(): number | undefined {
    return this.#epoch.signer?.leafIndex;
  }

  /** The providers that were chosen; that for signing, only if you gave a `signatureKey`. */
  get providers(): { aead: Provider; kdf: Provider; sign: Provider | undefined } {
    const { crypto, signProvider } = this.#epoch;
    return { aead: crypto.aeadProvider, kdf: crypto.kdfProvider, sign: signProvider };
  }

  /** Signs and encrypts application data, a proposal or a commit, as an encoded `MLSMessage`. */
  protect(content: Uint8Array, options?: MlsProtectOptions): Promise<Uint8Array<ArrayBuffer>> {
    return this.#protect(content, EMPTY, options, "protect");
  }

  /**
   * **WARNING: `authenticatedData` IS NOT ENCRYPTED. The delivery server, and anyone else who sees
   * the message, can read it.** Put nothing secret in it.
   *
   * Otherwise like {@linkcode MlsEpoch.protect}. Nobody can change the data without members
   * noticing. They open the message with {@linkcode MlsEpoch.unprotectWithAuthenticatedData}.
   */
  protectWithAuthenticatedData(
    content: Uint8Array,
    authenticatedData: Uint8Array,
    options?: MlsProtectOptions,
  ): Promise<Uint8Array<ArrayBuffer>> {
    return this.#protect(content, authenticatedData, options, "protectWithAuthenticatedData");
  }

  /**
   * Decrypts and verifies an encoded `MLSMessage`, and deletes its key. A failure changes nothing.
   * A message that carries authenticated data is refused with `UNSUPPORTED`, and keeps its key.
   */
  async unprotect(message: Uint8Array, options?: MlsUnprotectOptions): Promise<MlsMessage> {
    const admitted = admit(this.#live(), message, options, "unprotect");
    if (admitted.authenticatedData.length > 0) {
      throw new SealkitError(
        "UNSUPPORTED",
        "the MLS message carries authenticated data, which is not encrypted; " +
          "if you expect that, open it with unprotectWithAuthenticatedData",
      );
    }
    return await this.#inTurn(() => unprotect(this.#epoch, admitted));
  }

  /**
   * **WARNING: the `authenticatedData` of the result WAS NOT ENCRYPTED. The delivery server, and
   * anyone else who saw the message, could read it.** Never present it as confidential.
   *
   * Otherwise like {@linkcode MlsEpoch.unprotect}. The data is as the sender wrote it, and is empty
   * if the message has none.
   */
  async unprotectWithAuthenticatedData(
    message: Uint8Array,
    options?: MlsUnprotectOptions,
  ): Promise<MlsMessageWithAuthenticatedData> {
    const admitted = admit(this.#live(), message, options, "unprotectWithAuthenticatedData");
    const opened = await this.#inTurn(() => unprotect(this.#epoch, admitted));
    return { ...opened, authenticatedData: admitted.authenticatedData.slice() };
  }

  /**
   * The state after the calls made so far, for {@linkcode MlsEpoch.restore}. **It holds the epoch's
   * secrets in the clear**, though not your signature key: seal it, and store it in place of the
   * last one before you send a message or act on one.
   *
   * A commit is in the state only once its `protect` call has resolved, so await that first.
   */
  save(): Promise<Uint8Array<ArrayBuffer>> {
    return this.#inTurn(() => encodeState(this.#epoch));
  }

  /** Wipes the secrets, once calls under way have ended. Later calls fail with `INVALID_KEY`. */
  dispose(): void {
    this.#disposed = true;
    this.#queue.afterwards(() => wipeEpoch(this.#epoch));
  }

  /** The same as {@linkcode MlsEpoch.dispose}, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(): LiveEpoch {
    if (this.#disposed) throw new SealkitError("INVALID_KEY", "the epoch has been disposed of");
    return this.#epoch;
  }

  async #inTurn<T>(task: () => T | Promise<T>): Promise<T> {
    this.#live();
    return await this.#queue.run(task);
  }

  async #protect(
    content: Uint8Array,
    authenticatedData: Uint8Array,
    options: MlsProtectOptions | undefined,
    where: string,
  ): Promise<Uint8Array<ArrayBuffer>> {
    const settings = checkProtectOptions(options, where);
    const inTurn = this.#inTurn.bind(this);
    return await protect(this.#live(), inTurn, content, authenticatedData, settings);
  }
}

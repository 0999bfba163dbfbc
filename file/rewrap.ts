// Giving a sealed file to other keys.
import { wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkStreamOptions, type OpenOptions, takeOptions } from "../stream/engine/options.ts";
import { pump, type Write } from "../stream/engine/pump.ts";
import { checkRecipients, unlock } from "../stream/sealed/envelope.ts";
import { inspect } from "../stream/sealed/inspect.ts";
import { rewrapping } from "../stream/sealed/rewrap.ts";
import { keyTask } from "../stream/engine/key_task.ts";
import {
  type CheckedKey,
  type Identity,
  type OpenKeys,
  type SealKeys,
  wipeKeys,
  withKeys,
} from "../stream/slots/recipient.ts";
import type { FileResult } from "./calls.ts";
import { detectFormat } from "./detect.ts";
import { attempt, sourceChanged } from "./failures.ts";
import { Input, withInput } from "./input.ts";
import { verifyInput } from "./open.ts";
import { fileOrigin } from "./origins.ts";
import { findFile, type OutputOptions, writeWhole } from "./output.ts";
import { checkPath, type FilePath } from "./paths.ts";
import { openRegularFile } from "./source.ts";
import { fileSystem } from "./system/mod.ts";
import type { FileInfo } from "./system/types.ts";

/** Refuses an input that is not in the sealed format. */
export async function checkRewrappable(input: Input): Promise<void> {
  if (await detectFormat(input) === "sealkit") return;
  const { name } = input.origin;
  throw new SealkitError("UNSUPPORTED", `${name} is an age file, which rewrap does not take`);
}

/** Copies `input` to `write` with a new header. The chunks are not verified. */
export async function rewrapTo(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  input: Input,
  write: Write,
  { context, signal }: OpenOptions,
): Promise<void> {
  await checkRewrappable(input);
  await pump(rewrapping(oldKeys, newKeys, { context, signal }), () => input.next(), write);
}

/**
 * Lends `work` an identity that knows the file key of `input`. It opens the copy even if the new
 * keys are public ones, and a passphrase is run through Argon2 only once.
 */
async function withFileKey<T>(
  identities: CheckedKey<Identity>[],
  input: Input,
  { context, signal }: OpenOptions,
  work: (identity: Identity) => Promise<T>,
): Promise<T> {
  await checkRewrappable(input);
  const { headerLength } = await inspect(input.preview(), { signal });
  const header = (await input.peek(headerLength)).slice(0, headerLength);
  const checked = checkStreamOptions({ context }, [], "rewrapFile");
  const { fileKey, payloadKey } = await unlock(identities, header, {
    context: checked.context,
    task: keyTask(signal),
  });
  wipe(payloadKey);
  return await work({ unwrap: () => fileKey.slice() }).finally(() => wipe(fileKey));
}

/** Gives `copy` the mode of `original`, and its owner and group as far as this user may. */
function copyAccess(original: FileInfo, copy: string): void {
  const files = fileSystem();
  const [wanted, found] = [original.owner, files.stat(copy).owner];
  if (!wanted || !found) return;
  for (const uid of new Set([wanted.uid, found.uid])) {
    try {
      if (uid !== found.uid || wanted.gid !== found.gid) files.chown(copy, uid, wanted.gid);
      break;
    } catch {
      // Only root gives a file away, and only a member of a group gives one to it.
    }
  }
  files.chmod(copy, original.mode & 0o7777);
}

function refuseChange(path: string, before: FileInfo): void {
  const now = findFile(path);
  if (now && now.id === before.id && now.size === before.size && now.modified === before.modified) {
    return;
  }
  throw sourceChanged(path, "changed while it was being rewrapped, and is left as it is now");
}

/** What a caller within the library adds to {@linkcode rewrapInPlace}. */
export interface InPlaceExtras extends Pick<OutputOptions, "syncFolder" | "inputs"> {
  /** Takes the number of bytes that have just been copied. */
  onCopy?(bytes: number): void;
}

/** {@linkcode rewrapFile} for arguments that have been checked. */
export function rewrapInPlace(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  path: string,
  options: OpenOptions,
  { onCopy, ...output }: InPlaceExtras = {},
): Promise<FileResult> {
  const { signal } = options;
  async function replace(input: Input, identity: Identity): Promise<FileResult> {
    const original = input.origin.file!.info;
    let verified: FileResult;
    async function approve(copy: string): Promise<void> {
      verified = await withInput(copy, (read) => verifyInput(identity, read, options), { signal });
      attempt(`write ${path}`, () => copyAccess(original, copy));
      refuseChange(path, original);
    }
    await writeWhole(
      path,
      { ...output, overwrite: true, secret: true, signal, approve },
      (write) =>
        rewrapTo(identity, newKeys, input, (pieces) => {
          pieces.forEach((piece) => onCopy?.(piece.length));
          return write(pieces);
        }, options),
    );
    return verified!;
  }
  return withKeys<Identity, FileResult>(oldKeys, "unwrap", (keys) => {
    const input = new Input(fileOrigin(openRegularFile(path), path, 0), signal);
    return withFileKey(keys, input, options, (identity) => replace(input, identity))
      .finally(input.origin.close);
  });
}

/**
 * Gives the sealed file at `path` to `newKeys`, in place. A copy with a new header is written beside
 * it and read back, and takes its place, with its mode, only once every chunk of it is verified.
 * `onProgress` follows that check. Whoever has already seen the file key can still open the result.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { rewrapFile, sealFile, verifyFile } from "sealkit/file";
 * import { generateSecretKey } from "sealkit/stream";
 *
 * const folder = await mkdtemp(`${tmpdir()}/example-`);
 * const [oldKey, newKey] = [generateSecretKey(), generateSecretKey()];
 * await sealFile(oldKey, new Blob(["hello"]), `${folder}/notes.sealed`);
 * await rewrapFile(oldKey, newKey, `${folder}/notes.sealed`);
 * await verifyFile(newKey, `${folder}/notes.sealed`);
 * await assert.rejects(verifyFile(oldKey, `${folder}/notes.sealed`));
 * await rm(folder, { recursive: true });
 * ```
 */
export async function rewrapFile(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  path: FilePath,
  options?: OpenOptions,
): Promise<FileResult> {
  const given = takeOptions(options, ["context", "signal", "onProgress", "provider"], "rewrapFile");
  const name = checkPath(path, "the file");
  const recipients = checkRecipients(newKeys);
  return await rewrapInPlace(oldKeys, recipients, name, given).finally(() => wipeKeys(recipients));
}

// --recursive, in this process or through a queue.
import {
  openTree,
  rewrapTree,
  sealTree,
  type SealTreeOptions,
  verifyTree,
} from "../../file/tree/mod.ts";
import type { TreeQueue } from "../../queue/enqueue.ts";
import { passphrases } from "../../stream/slots/recipient.ts";
import { UsageError } from "../errors.ts";
import { notice } from "../terminal/messages.ts";
import { isStdin } from "./input.ts";
import {
  checkOpeningFlags,
  checkSealingFlags,
  checkStdinOnce,
  countKeys,
  type KeyFlags,
} from "./key_flags.ts";
import {
  costLimits,
  loadIdentities,
  loadNewKeys,
  loadRecipients,
  type OpeningFlags,
} from "./keys.ts";
import { type ManyFlags, refuseFlags } from "./many_flags.ts";
import { isStdout } from "./output.ts";
import { readQueue } from "./queue_key.ts";
import { report } from "./tree_report.ts";

type Flags = ManyFlags & KeyFlags & { context: string | undefined };
type Output = { output: string | undefined; force: boolean };

function sourceOf(path: string | undefined): string {
  if (!isStdin(path)) return path;
  throw new UsageError("--recursive needs a folder or an s3:// prefix to read");
}

function destinationOf({ output }: Output): string {
  if (!isStdout(output)) return output;
  throw new UsageError("--recursive needs -o with a folder or an s3:// prefix");
}

/** The workers, if the flags name a queue. */
async function workersOf(flags: Flags, ...more: KeyFlags[]): Promise<TreeQueue | undefined> {
  refuseFlags(flags, ["part-size"], "does not go with --recursive");
  checkStdinOnce(flags["queue-key"] ?? "", flags, ...more);
  if (flags.queue === undefined && flags["queue-key"] === undefined) return undefined;
  if ([flags, ...more].some((keys) => countKeys(keys) > 0)) {
    // To take them and use others would seal to keys that the user did not name.
    throw new UsageError("with --queue, the workers' keys count", [
      'Give these to "sealkit worker".',
    ]);
  }
  const { treeQueue } = await import("../../queue/enqueue.ts");
  return treeQueue(...await readQueue(flags), { onNotice: notice });
}

/** Says once what a passphrase costs here. */
export function notePassphrases(keys: readonly object[]): void {
  if (!keys.some((key) => passphrases.has(key))) return;
  notice(
    "a passphrase is stretched anew for each file, which is slow for many; " +
      'use a key file instead, which "sealkit keygen -p" puts under a passphrase',
  );
}

async function openingKeys(flags: OpeningFlags): ReturnType<typeof loadIdentities> {
  checkOpeningFlags(flags);
  const keys = await loadIdentities(flags);
  notePassphrases(keys);
  return keys;
}

export async function sealAll(
  flags: Flags & Output,
  path: string | undefined,
  sealing: SealTreeOptions,
): Promise<void> {
  const [from, to, own] = [sourceOf(path), destinationOf(flags), {
    ...sealing,
    overwrite: flags.force,
  }];
  const workers = await workersOf(flags);
  if (workers) {
    return await report(flags, "sealed", (it) => workers.sealTree(from, to, { ...it, ...own }));
  }
  checkSealingFlags(flags);
  const keys = await loadRecipients(flags, { format: sealing.format });
  notePassphrases(keys);
  await report(flags, "sealed", (options) => sealTree(keys, from, to, { ...options, ...own }));
}

export async function openAll(
  flags: Flags & OpeningFlags & Output,
  path: string | undefined,
): Promise<void> {
  const [from, to, overwrite] = [sourceOf(path), destinationOf(flags), flags.force];
  const workers = await workersOf(flags);
  if (workers) {
    return await report(flags, "opened", (it) => workers.openTree(from, to, { ...it, overwrite }));
  }
  const keys = await openingKeys(flags);
  await report(
    flags,
    "opened",
    (it) => openTree(keys, from, to, { ...it, ...costLimits(flags), overwrite }),
  );
}

export async function verifyAll(
  flags: Flags & OpeningFlags,
  path: string | undefined,
): Promise<void> {
  const [from, workers] = [sourceOf(path), await workersOf(flags)];
  if (workers) {
    return await report(flags, "verified", (options) => workers.verifyTree(from, options));
  }
  const keys = await openingKeys(flags);
  await report(flags, "verified", (it) => verifyTree(keys, from, { ...it, ...costLimits(flags) }));
}

export async function rewrapAll(
  flags: Flags & OpeningFlags,
  to: KeyFlags,
  path: string | undefined,
): Promise<void> {
  const [from, workers] = [sourceOf(path), await workersOf(flags, to)];
  if (workers) {
    return await report(flags, "rewrapped", (options) => workers.rewrapTree(from, options));
  }
  checkOpeningFlags(flags);
  checkSealingFlags(to, "--to-");
  const oldKeys = await loadIdentities(flags);
  const { newKeys, newIdentities } = await loadNewKeys(to);
  notePassphrases([...oldKeys, ...newKeys]);
  await report(
    flags,
    "rewrapped",
    (it) => rewrapTree(oldKeys, newKeys, from, { ...it, newIdentities }),
  );
}

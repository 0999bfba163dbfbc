// The calls on whole trees, in one process.
import type { FilePath } from "../paths.ts";
import type { OpenKeys, SealKeys } from "../../stream/slots/recipient.ts";
import { type TreeKeys, withTreeKeys } from "./keys.ts";
import {
  type AnyOptions,
  checkTreeOptions,
  type OpenTreeOptions,
  type RewrapTreeOptions,
  type SealTreeOptions,
  type VerifyTreeOptions,
} from "./options.ts";
import { eachFile, type Request, runTree } from "./run.ts";
import type { TreeSummary } from "./task.ts";
import { doFile } from "./work.ts";

export type {
  OpenTreeOptions,
  RewrapTreeOptions,
  SealTreeOptions,
  TreeOptions,
  TreeProgress,
  VerifyTreeOptions,
} from "./options.ts";
export { IncompleteTreeError } from "./tally.ts";
export type { TreeFile, TreeSummary } from "./task.ts";

function runHere(request: Request, given: TreeKeys, options: AnyOptions): Promise<TreeSummary> {
  const { format, workFactor, maxWorkFactor } = options;
  return withTreeKeys(
    { ...given, maxWorkFactor },
    (keys) =>
      runTree(request, options, async (run) => {
        if (format === "age") {
          (await import("../../stream/age/keys.ts")).checkAgeRecipients(keys.sealKeys, workFactor);
        }
        run.sides.to.create(request.action === "open");
        await eachFile(run, (item, signal) => {
          const onProgress = ({ bytes }: { bytes: number }): void => run.reach(item, bytes);
          return doFile(run.sides, keys, item, { signal, onProgress });
        });
      }),
  );
}

/**
 * Seals each file below `from` to the same name below `to`, with `.sealed` or `.age` added. Either
 * is a folder or an `s3://` prefix. Names and sizes stay visible, and nothing is deleted.
 *
 * Each file is all or nothing. If some fail, the rest go on, and the call then fails with an
 * {@linkcode IncompleteTreeError}. The same call again does what is left.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
 * import { tmpdir } from "node:os";
 * import { openTree, sealTree } from "sealkit/file";
 * import { generateSecretKey } from "sealkit/stream";
 *
 * const [notes, sealed] = [1, 2].map(() => mkdtempSync(`${tmpdir()}/tree-`));
 * writeFileSync(`${notes}/today.txt`, "hello");
 *
 * const key = generateSecretKey();
 * const context = (name: string) => `notes/${name}`;
 * assert.equal((await sealTree(key, notes, sealed, { context })).done, 1);
 * await openTree(key, sealed, `${notes}/copy`, { context });
 * assert.equal(readFileSync(`${notes}/copy/today.txt`, "utf8"), "hello");
 * for (const folder of [notes, sealed]) rmSync(folder, { recursive: true });
 * ```
 */
export async function sealTree(
  keys: SealKeys,
  from: FilePath,
  to: FilePath,
  options?: SealTreeOptions,
): Promise<TreeSummary> {
  const given = checkTreeOptions("seal", options);
  return await runHere({ action: "seal", from, to }, { sealKeys: keys }, given);
}

/**
 * The reverse of {@linkcode sealTree}, for either format: it takes `.sealed` or `.age` off each
 * name. Files get mode 0600, and new folders 0700. No name leads outside `to`.
 */
export async function openTree(
  keys: OpenKeys,
  from: FilePath,
  to: FilePath,
  options?: OpenTreeOptions,
): Promise<TreeSummary> {
  const given = checkTreeOptions("open", options, ["maxWorkFactor"]);
  return await runHere({ action: "open", from, to }, { openKeys: keys }, given);
}

/** Checks that every chunk of every file below `from` opens, and writes nothing. */
export async function verifyTree(
  keys: OpenKeys,
  from: FilePath,
  options?: VerifyTreeOptions,
): Promise<TreeSummary> {
  const given = checkTreeOptions("verify", options, ["maxWorkFactor"]);
  return await runHere({ action: "verify", from }, { openKeys: keys }, given);
}

/**
 * Gives every file below `from` to `newKeys`, in place. A file that only the new keys open is
 * counted as done; where they are public keys, that can be told only with `newIdentities`.
 */
export async function rewrapTree(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  from: FilePath,
  options?: RewrapTreeOptions,
): Promise<TreeSummary> {
  const given = checkTreeOptions("rewrap", options, ["newIdentities"]);
  const { newIdentities } = given;
  const keys = { openKeys: oldKeys, newKeys, ...newIdentities !== undefined && { newIdentities } };
  return await runHere({ action: "rewrap", from }, keys, given);
}

// What --recursive prints: the files that need a word, the bar, and the summary.
import { errorCode } from "../../file/failures.ts";
import { s3Settings } from "../../file/s3_settings.ts";
import {
  IncompleteTreeError,
  type TreeFile,
  type TreeOptions,
  type TreeSummary,
} from "../../file/tree/mod.ts";
import { CommandError, explain } from "../errors.ts";
import { parseCount } from "../flags.ts";
import { escapeText, notice, print, safeJson } from "../terminal/messages.ts";
import { withProgress } from "../terminal/progress.ts";
import { withSignals } from "../terminal/signals.ts";
import type { ManyFlags } from "./many_flags.ts";

function summaryOf({ done, existing, skipped, failed, bytes }: TreeSummary, did: string): string {
  const others = Object.entries({ "already there": existing, skipped, failed })
    .filter(([, count]) => count > 0).map(([what, count]) => `, ${count} ${what}`);
  return `${done} ${done === 1 ? "file" : "files"} ${did} (${bytes} bytes)${others.join("")}`;
}

async function tell({ error, ...file }: TreeFile, flags: ManyFlags): Promise<void> {
  const { name, output, status, reason } = file;
  const message = error && explain(error).message;
  if (status === "failed") notice(`${name}: ${message}`);
  if (status === "skipped") notice(`skipped ${name}: ${reason}`);
  if (flags.json) return await print(safeJson({ ...file, error: message, code: errorCode(error) }));
  if (!flags["dry-run"] || status !== "done") return;
  await print(`${escapeText(output === undefined ? name : `${name} -> ${output}`)}\n`);
}

/** Runs a call on a tree. `did` is what it does to a file, such as "sealed". */
export async function report(
  flags: ManyFlags & { context?: string },
  did: string,
  call: (options: TreeOptions) => Promise<TreeSummary>,
): Promise<void> {
  const { context, "dry-run": dryRun } = flags;
  const concurrency = parseCount("--jobs", flags.jobs, 1024);
  // 3 says that trying again may help, so it stands only if every failure is one of I/O.
  let status = 3;
  function onFile(file: TreeFile): Promise<void> {
    if (file.error && explain(file.error).status !== 3) status = 1;
    return tell(file, flags);
  }
  const run = (signal: AbortSignal): Promise<TreeSummary> =>
    withProgress(undefined, (draw) =>
      call({
        ...{ context, dryRun, concurrency, signal, onFile, s3: s3Settings },
        onProgress: draw && !dryRun
          ? ({ files, bytes, total }) =>
            draw({
              bytes,
              total: total?.bytes,
              label: `${files}${total ? `/${total.files}` : ""} files `,
            })
          : undefined,
      }));
  const summary = await withSignals(run, { windsUp: true }).catch((error) => {
    if (error instanceof IncompleteTreeError) return error.summary;
    throw error;
  });
  const line = summaryOf(summary, dryRun ? `would be ${did}` : did);
  if (summary.failed > 0) throw new CommandError(status, line);
  if (flags.json) notice(line);
  else await print(`${line}\n`);
}

// sealkit worker
import { s3Settings } from "../../file/s3_settings.ts";
import { runWorker, type WorkerKeys } from "../../queue/worker.ts";
import { findSecretKey } from "../../stream/slots/key_text.ts";
import { UsageError } from "../errors.ts";
import { parseCount, parseFlags } from "../flags.ts";
import { notice } from "../terminal/messages.ts";
import { withSignals } from "../terminal/signals.ts";
import {
  checkOnePassphrase,
  checkStdinOnce,
  countKeys,
  newKeyFlags,
  noOpeningKey,
} from "./key_flags.ts";
import { readOwnKeys, readPassphrases } from "./key_sources.ts";
import {
  costLimits,
  identitiesOf,
  loadNewKeys,
  type OpeningFlags,
  passphraseKeys,
  recipientsOf,
} from "./keys.ts";
import { readQueue } from "./queue_key.ts";
import { WORKER } from "./table.ts";
import { notePassphrases } from "./tree.ts";

/** KEYS, both ways. Passphrases beside a key file are there to unlock it, and are not sealed to. */
async function loadKeys(flags: OpeningFlags): Promise<WorkerKeys> {
  const [files, texts] = [await readOwnKeys(flags), await readPassphrases(flags)];
  const typed = await passphraseKeys(texts, flags);
  const unlocks = files.some(({ contents }) => !findSecretKey(contents));
  const sealed = unlocks ? [] : typed.slice(0, 1);
  const sealKeys = [...await recipientsOf(files, flags, { passphrases: texts }), ...sealed];
  const openKeys = [...await identitiesOf(files, texts), ...typed];
  notePassphrases(sealed);
  return { sealKeys, ...openKeys.length > 0 && { openKeys }, ...costLimits(flags) };
}

export async function run(args: string[]): Promise<void> {
  const { flags, path } = parseFlags(WORKER, args);
  const to = newKeyFlags(flags);
  if (path !== undefined) {
    throw new UsageError("a worker takes no input: its files come from the queue");
  }
  const concurrency = parseCount("--jobs", flags.jobs, 1024);
  if (countKeys(flags) === 0) {
    throw new UsageError("a worker needs keys", ["Use --key FILE, or --recipient R to seal only."]);
  }
  if (countKeys(to) > 0 && countKeys(flags) === flags.recipient.length) throw noOpeningKey();
  checkOnePassphrase(to);
  checkStdinOnce(flags["queue-key"] ?? "", flags, to);
  const queue = await readQueue(flags);
  const keys = { ...await loadKeys(flags), ...countKeys(to) > 0 && await loadNewKeys(to) };
  const { jobs } = await withSignals(
    (signal) =>
      runWorker(...queue, keys, { s3: s3Settings, concurrency, signal, onNotice: notice }),
    { stopsOn: ["SIGTERM", "SIGINT"] },
  );
  notice(`stopped after ${jobs} ${jobs === 1 ? "job" : "jobs"}`);
}

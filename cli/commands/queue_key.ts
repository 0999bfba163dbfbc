// --queue and --queue-key.
import { findSecretKey } from "../../stream/slots/key_text.ts";
import { RefusalError, UsageError } from "../errors.ts";
import { readKeyFile } from "./key_sources.ts";

/** The two flags, which go together. */
export async function readQueue(
  flags: { "queue": string | undefined; "queue-key": string | undefined },
): Promise<[key: Uint8Array, url: string]> {
  if (flags.queue === undefined || flags["queue-key"] === undefined) {
    throw new UsageError("a queue needs both --queue URL and --queue-key FILE", [
      '"sealkit keygen -o FILE" makes the key, which every worker gets too.',
    ]);
  }
  const { name, contents } = await readKeyFile(flags["queue-key"]);
  const key = findSecretKey(contents);
  if (key) return [key, flags.queue];
  throw new RefusalError(`${name} is not a secret key, as "sealkit keygen" makes one`);
}

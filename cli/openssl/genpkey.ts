// sealkit genpkey
import { SealkitError } from "../../internal/errors.ts";
import { createKeyContext, createParameterContext } from "../../pkey/generate.ts";
import type { GenerationContext } from "../../pkey/context.ts";
import type { KeyTypeName } from "../../pkey/key.ts";
import type { KeyTaskOptions } from "../../pkey/task.ts";
import { UsageError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { keyText } from "./key_text.ts";
import { encodeKey, type Key, keyOutput, newPassphrase, parseKeyFlags, readKey } from "./keys.ts";
import { checkOutput, writeOutput } from "../commands/output.ts";
import { warn } from "../terminal/messages.ts";
import { GENPKEY } from "./table.ts";

const MARKS = { candidate: ".", test: "+", prime: "*", done: "\n" } as const;

/** Generates, with OpenSSL's marks for the prime search if `show` is set. */
async function generate(context: GenerationContext<object, unknown>, show: boolean): Promise<Key> {
  let last = "\n";
  const onProgress: KeyTaskOptions["onProgress"] = ({ phase }) => warn(last = MARKS[phase]);
  try {
    return await context.generate(show ? { onProgress } : {}) as Key;
  } catch (error) {
    if (!(error instanceof SealkitError) || !error.message.includes("allowWeakSize")) throw error;
    throw new UsageError(error.message.replace("allowWeakSize", "-allow_weak_size"));
  } finally {
    if (last !== "\n") warn("\n");
  }
}

export async function run(args: string[]): Promise<void> {
  const { flags } = parseKeyFlags(GENPKEY, args);
  const { algorithm, paramfile, genparam } = flags;
  if ((algorithm === undefined) === (paramfile === undefined)) {
    throw new UsageError("genpkey needs either -algorithm or -paramfile");
  }
  if (genparam && paramfile !== undefined) {
    throw new UsageError("-genparam does not go with -paramfile");
  }
  const output = keyOutput(flags, flags.pass, { secret: !genparam, text: flags.text });
  const type = algorithm as KeyTypeName;
  const context: GenerationContext<object, unknown> = paramfile !== undefined
    ? createKeyContext(await readKey(paramfile))
    : genparam
    ? createParameterContext(type)
    : createKeyContext(type);
  context.set({ controls: flags.pkeyopt });
  if (flags.allow_weak_size) context.set({ allowWeakSize: true });
  // Whatever can fail quickly does so before the search for primes.
  await checkOutput(flags.out, output.file);
  const passphrase = output.encrypted ? await newPassphrase("pass", flags.pass) : undefined;
  const key = await generate(context, !flags.quiet && host.columns() !== undefined);
  const text = flags.text ? await keyText(key) : "";
  const encoded = await encodeKey(key, { ...output.options, passphrase }, text);
  await writeOutput(flags.out, encoded, output.file);
}

// sealkit genpkey
import { SealkitError } from "../../internal/errors.ts";
import { createKeyContext, createParameterContext } from "../../pkey/generate.ts";
import type { GenerationContext } from "../../pkey/context.ts";
import type { KeyTypeName } from "../../pkey/key.ts";
import type { KeyTaskOptions } from "../../pkey/task.ts";
import { UsageError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { keyText } from "../commands/key_text.ts";
import {
  encodeKey,
  ENCRYPTION_HELP,
  type Key,
  keyOutput,
  newPassphrase,
  OUTPUT_FLAGS,
  parseKeyFlags,
  PASS_HELP,
  readKey,
} from "./keys.ts";
import { checkOutput, writeOutput } from "../commands/output.ts";
import { print, warn } from "../terminal/messages.ts";

const HELP = `Usage: sealkit genpkey -algorithm NAME [-pkeyopt NAME:VALUE]... [OPTIONS]
       sealkit genpkey -paramfile FILE [OPTIONS]

Generates a private key, as PKCS#8, or a set of parameters.

  -algorithm NAME      RSA, RSA-PSS, DSA, DH, DHX, EC, SM2, X25519, X448, ED25519, ED448
                       or MLKEM768-X25519
  -paramfile FILE      make a key from these parameters
  -genparam            make parameters, not a key
  -pkeyopt NAME:VALUE  a setting, such as rsa_keygen_bits:3072, ec_paramgen_curve:P-256,
                       dsa_paramgen_bits:3072 or group:ffdhe3072
  -allow_weak_size     allow fewer than 2048 bits
  -out FILE            write here, not to standard output
  -f                   replace that file if it exists
  -outform PEM|DER     the encoding (PEM)
  -text                also print the key's numbers
  -quiet               show no progress on a terminal
  -pass SOURCE         encrypt the key with this passphrase
${ENCRYPTION_HELP}

${PASS_HELP}
`;

const FLAGS = {
  ...OUTPUT_FLAGS,
  algorithm: "value",
  paramfile: "value",
  genparam: "switch",
  pkeyopt: "list",
  allow_weak_size: "switch",
  text: "switch",
  quiet: "switch",
  pass: "value",
} as const;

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
  const { flags, help } = parseKeyFlags("genpkey", args, FLAGS);
  if (help) return await print(HELP);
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
  checkOutput(flags.out, output.file);
  const passphrase = output.encrypted ? await newPassphrase("pass", flags.pass) : undefined;
  const key = await generate(context, !flags.quiet && host.columns() !== undefined);
  const text = flags.text ? keyText(key) : "";
  const encoded = await encodeKey(key, { ...output.options, passphrase }, text);
  await writeOutput(flags.out, encoded, output.file);
}

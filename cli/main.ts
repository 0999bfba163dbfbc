#!/usr/bin/env node
/**
 * The `sealkit` command. Each subcommand is a file beside this one, loaded only when it is named.
 *
 * @module
 */
import { SealkitError } from "../internal/errors.ts";
import { CommandError, errorCode, UsageError } from "./errors.ts";
import { host } from "./terminal/host.ts";
import { escapeText, print, warn } from "./terminal/messages.ts";

const VERSION = "0.1.0";

const COMMANDS: Record<
  string,
  () => Promise<{ run(args: string[]): Promise<void> }>
> = {
  keygen: () => import("./commands/keygen.ts"),
  seal: () => import("./commands/seal.ts"),
  open: () => import("./commands/open.ts"),
  verify: () => import("./commands/verify.ts"),
  inspect: () => import("./commands/inspect.ts"),
  rewrap: () => import("./commands/rewrap.ts"),
  kdf: () => import("./openssl/kdf.ts"),
  genpkey: () => import("./openssl/genpkey.ts"),
  pkey: () => import("./openssl/pkey.ts"),
  pkeyutl: () => import("./openssl/pkeyutl.ts"),
};

const HELP = `Usage: sealkit COMMAND [OPTIONS]

  keygen    make a secret key or a key pair
  seal      encrypt a file or stream
  open      decrypt it
  verify    check that it opens, and write nothing
  inspect   show its header, without a key
  rewrap    change the keys that open it

With the flags of the OpenSSL commands of the same names:

  kdf       derive a key
  genpkey   generate a private key or parameters
  pkey      convert, show or check a key
  pkeyutl   sign, verify, encrypt, decrypt or derive

  sealkit keygen -o my.key
  sealkit seal -k my.key -o notes.sealed notes.txt
  sealkit open -k my.key notes.sealed

"sealkit COMMAND --help" lists a command's options, and "sealkit --version" prints the version.
Exit status: 0 done, 1 the data or key was refused, 2 wrong usage, 3 I/O failed.
`;

async function dispatch([name, ...args]: string[]): Promise<void> {
  if (name === undefined) {
    throw new UsageError("name a command", HELP.trimEnd().split("\n"));
  }
  if (name === "--version" || name === "-V") {
    return await print(`sealkit ${VERSION}\n`);
  }
  if (["--help", "-help", "-h", "help"].includes(name)) {
    return await (args.length > 0 ? dispatch([args[0], "--help"]) : print(HELP));
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new UsageError(`there is no command "${name}"`, [
      `The commands are ${Object.keys(COMMANDS).join(", ")}.`,
    ]);
  }
  await (await COMMANDS[name]()).run(args);
}

/** Prints a failure on standard error and returns its exit status. */
function report(error: unknown): number {
  // A reader that quits, as head does, has all that it wanted and needs no message.
  if (errorCode(error) === "EPIPE") return 3;
  // The library's advice names options that the command does not have.
  const message = (error instanceof Error ? error.message : String(error))
    .replace(/raise max\w+(?= if you trust the file$)/, "add --no-cost-limit");
  const hints = error instanceof CommandError ? error.hints : [];
  warn(
    [`sealkit: ${message}`, ...hints].map((line) => `${escapeText(line)}\n`)
      .join(""),
  );
  if (error instanceof CommandError) return error.status;
  if (error instanceof SealkitError) {
    return error.code === "INVALID_ARGUMENT" ? 2 : 1;
  }
  return 3;
}

// An explicit exit, because after a failure a read of standard input may still be waiting.
dispatch(host.args()).then(() => 0, report).then(host.exit);

#!/usr/bin/env node
/**
 * The `sealkit` command. Each subcommand is loaded only when it is named.
 *
 * @module
 */
import { errorCode } from "../file/failures.ts";
import { explain, HelpWanted, UsageError } from "./errors.ts";
import { VERSION } from "./manual.ts";
import { type Command, suggestion } from "./table.ts";
import { host } from "./terminal/host.ts";
import { escapeText, print, warn } from "./terminal/messages.ts";

const COMMANDS: Record<string, () => Promise<{ run(args: string[]): Promise<void> }>> = {
  keygen: () => import("./commands/keygen.ts"),
  seal: () => import("./commands/seal.ts"),
  open: () => import("./commands/open.ts"),
  verify: () => import("./commands/verify.ts"),
  inspect: () => import("./commands/inspect.ts"),
  rewrap: () => import("./commands/rewrap.ts"),
  worker: () => import("./commands/worker.ts"),
  kdf: () => import("./openssl/kdf.ts"),
  genpkey: () => import("./openssl/genpkey.ts"),
  pkey: () => import("./openssl/pkey.ts"),
  pkeyutl: () => import("./openssl/pkeyutl.ts"),
  completions: () => import("./commands/completions.ts"),
  man: () => import("./commands/man.ts"),
};

/** Words that other tools have for a command. */
const SYNONYMS: Record<string, string> = { encrypt: "seal", decrypt: "open", rotate: "rewrap" };

async function help(command?: Command): Promise<string> {
  const { commandHelp, mainHelp } = await import("./terminal/help.ts");
  const width = Math.max(40, Math.min(100, host.columns() ?? 80));
  return command ? commandHelp(command, width) : mainHelp(width);
}

async function dispatch([name, ...args]: string[]): Promise<void> {
  if (name === undefined) {
    throw new UsageError("name a command", (await help()).trimEnd().split("\n"));
  }
  if (name === "--version" || name === "-V") return await print(`sealkit ${VERSION}\n`);
  if (["--help", "-help", "-h", "help"].includes(name)) {
    return await (args.length > 0 ? dispatch([args[0], "--help"]) : print(await help()));
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    const names = Object.keys(COMMANDS);
    const meant = Object.hasOwn(SYNONYMS, name) ? SYNONYMS[name] : name;
    throw new UsageError(`there is no command "${name}"`, [
      ...suggestion(meant, [...names, "--help", "--version"]),
      `The commands are ${names.join(", ")}.`,
    ]);
  }
  try {
    await (await COMMANDS[name]()).run(args);
  } catch (error) {
    if (!(error instanceof HelpWanted)) throw error;
    await print(await help(error.command));
  }
}

/** Prints a failure on standard error and returns its exit status. */
function report(error: unknown): number {
  // A reader that quits, as head does, has all that it wanted and needs no message.
  if (errorCode(error) === "EPIPE") return 3;
  const { message, hints, status } = explain(error);
  warn([`sealkit: ${message}`, ...hints].map((line) => `${escapeText(line)}\n`).join(""));
  return status;
}

// An explicit exit, because after a failure a read of standard input may still be waiting.
dispatch(host.args()).then(() => 0, report).then(host.exit);

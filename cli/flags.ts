// Options in the GNU manner: `-k FILE`, `-kFILE`, `-fp`, `--key FILE` or `--key=FILE`, before or
// after the operands. Node's parseArgs would load Deno's whole Node layer at every start.
import { UsageError } from "./errors.ts";
import { defaultFlags, type FlagKind, type FlagValues } from "./openssl/flags.ts";

export type { FlagValues };

const LETTERS: Record<string, string> = {
  a: "armor",
  f: "force",
  h: "help",
  k: "key",
  o: "output",
  p: "passphrase",
  r: "recipient",
};

export interface Arguments<Spec extends Record<string, FlagKind>> {
  flags: FlagValues<Spec>;
  /** The one operand. */
  path: string | undefined;
  help: boolean;
}

/** Parses the arguments of `sealkit COMMAND`. Only a `list` may be given a value twice. */
export function parseFlags<const Spec extends Record<string, FlagKind>>(
  command: string,
  args: readonly string[],
  spec: Spec,
): Arguments<Spec> {
  const wrong = (message: string): UsageError =>
    new UsageError(message, [`"sealkit ${command} --help" lists the options.`]);
  const flags = defaultFlags(spec);
  const parsed = {
    flags: flags as FlagValues<Spec>,
    path: undefined,
    help: false,
  };
  const operands: string[] = [];
  const words = [...args];
  for (let word; (word = words.shift()) !== undefined;) {
    if (word === "--" || !/^-./s.test(word)) {
      operands.push(...(word === "--" ? words.splice(0) : [word]));
      continue;
    }
    const long = word.startsWith("--");
    let [, flag, attached]: (string | undefined)[] =
      (long ? /^([^=]+)(?:=(.*))?$/s : /^(-.)(.+)?$/su).exec(word)!;
    const name = long ? flag.slice(2) : LETTERS[flag[1]];
    if (name === "help") return { ...parsed, help: true };
    if (!Object.hasOwn(spec, name)) {
      throw wrong(`${command} has no option ${flag}`);
    }
    if (spec[name] === "switch") {
      // What follows -p may be a passphrase, which no message may quote.
      if (attached !== undefined && (long || !/^[afkor]/.test(attached) && name === "passphrase")) {
        throw wrong(`${flag} takes no value`);
      }
      if (attached) words.unshift(`-${attached}`);
      flags[name] = true;
      continue;
    }
    attached ??= words.shift();
    if (attached === undefined) throw wrong(`${flag} needs a value`);
    if (spec[name] === "list") (flags[name] as string[]).push(attached);
    else if (flags[name] === undefined) flags[name] = attached;
    else throw wrong(`${flag} is given twice`);
  }
  if (operands.length > 1) {
    throw wrong(`${command} takes one input at most, and -o names the output`);
  }
  return { ...parsed, path: operands[0] };
}

/** Checks that the value of `flag` is one of `choices`, in any case. */
export function choose<const Choice extends string>(
  flag: string,
  value: string | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  const choice = value?.toLowerCase() as Choice | undefined;
  if (choice === undefined || choices.includes(choice)) return choice;
  throw new UsageError(`${flag} is one of ${choices.join(", ")}, not "${value}"`);
}

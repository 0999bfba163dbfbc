// Options in the GNU manner: `-k FILE`, `-kFILE`, `-fp`, `--key FILE` or `--key=FILE`, before or
// after the operands. Node's parseArgs would load Deno's whole Node layer at every start.
import { HelpWanted, UsageError } from "./errors.ts";
import { type Command, defaultFlags, type Flags, type FlagValues, suggestion } from "./table.ts";

export interface Arguments<Spec extends Flags> {
  flags: FlagValues<Spec>;
  /** The one operand. */
  path: string | undefined;
}

/** Parses the arguments of `sealkit COMMAND`. Only a `list` may be given a value twice. */
export function parseFlags<Spec extends Flags>(
  description: Command<Spec>,
  args: readonly string[],
): Arguments<Spec> {
  const { name: command, flags: spec } = description;
  const wrong = (message: string, hints: string[] = []): UsageError =>
    new UsageError(message, [...hints, `"sealkit ${command} --help" lists the options.`]);
  const names = Object.keys(spec);
  const flags = defaultFlags(spec);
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
    if (flag === "--help" || flag === "-h") throw new HelpWanted(description);
    const name = names.find((it) => long ? it === flag.slice(2) : spec[it].letter === flag[1]);
    if (name === undefined) {
      // A long name with one dash is the other likely slip.
      const typed = long ? flag.slice(2) : word.slice(1).split("=")[0];
      throw wrong(`${command} has no option ${flag}`, suggestion(typed, [...names, "help"], "--"));
    }
    const { kind } = spec[name];
    if (kind === "switch") {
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
    if (kind === "list") (flags[name] as string[]).push(attached);
    else if (flags[name] === undefined) flags[name] = attached;
    else throw wrong(`${flag} is given twice`);
  }
  if (operands.length > 1) {
    throw wrong(`${command} takes one input at most, and -o names the output`);
  }
  return { flags: flags as FlagValues<Spec>, path: operands[0] };
}

/** Checks that the value of `flag` is one of `choices`, in any case. */
export function choose<const Choice extends string>(
  flag: string,
  value: string | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  const choice = value?.toLowerCase() as Choice | undefined;
  if (choice === undefined || choices.includes(choice)) return choice;
  throw new UsageError(
    `${flag} is one of ${choices.join(", ")}, not "${value}"`,
    suggestion(choice, choices),
  );
}

/** The value of a flag that is a whole number from 1 to `max`. */
export function parseCount(
  flag: string,
  value: string | undefined,
  max: number,
): number | undefined {
  if (value === undefined || /^[1-9]\d*$/.test(value) && +value <= max) {
    return value ? +value : undefined;
  }
  throw new UsageError(`${flag} is a whole number from 1 to ${max}, not "${value}"`);
}

/** A number of bytes, such as `64K`, or NaN. */
export function parseSize(value: string): number {
  const [, digits, unit = ""] = /^(\d+)(?:([kmg])(?:i?b)?)?$/.exec(value.toLowerCase()) ?? [];
  return Number(digits) * 1024 ** ["", "k", "m", "g"].indexOf(unit);
}

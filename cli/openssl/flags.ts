// Flags as OpenSSL's commands take them: `-name`, `-name VALUE` or `-name=VALUE`, with one dash or
// two. They end at the first word without a dash, or at `--`.
import { HelpWanted, UsageError } from "../errors.ts";
import { type Command, defaultFlags, type Flags, type FlagValues, suggestion } from "../table.ts";

export interface OpensslArguments<Spec extends Flags> {
  flags: FlagValues<Spec>;
  /** Every flag in the order given, for those whose order matters. A switch's value is empty. */
  ordered: [name: keyof Spec & string, value: string][];
  /** The words after the flags. */
  operands: string[];
}

/** Parses the arguments of `sealkit COMMAND`. The last `value` given counts. */
export function parseOpensslFlags<Spec extends Flags>(
  description: Command<Spec>,
  args: readonly string[],
): OpensslArguments<Spec> {
  const { name: command, flags: spec } = description;
  const hints = [`"sealkit ${command} -help" lists the options.`];
  const flags = defaultFlags(spec);
  const ordered: [string, string][] = [];
  const operands = [...args];
  while (/^-./s.test(operands[0] ?? "")) {
    const word = operands.shift()!;
    if (word === "--") break;
    const [, name, attached] = /^--?([^=]*)(?:=(.*))?$/s.exec(word)!;
    if (name === "help" || name === "h") throw new HelpWanted(description);
    if (!Object.hasOwn(spec, name)) {
      const meant = suggestion(name, Object.keys(spec), "-");
      throw new UsageError(`${command} has no option -${name}`, [...meant, ...hints]);
    }
    const { kind } = spec[name];
    if (kind === "switch" && attached !== undefined) {
      throw new UsageError(`-${name} takes no value`, hints);
    }
    const value = kind === "switch" ? "" : attached ?? operands.shift();
    if (value === undefined) {
      throw new UsageError(`-${name} needs a value`, hints);
    }
    if (kind === "list") (flags[name] as string[]).push(value);
    else flags[name] = kind === "switch" || value;
    ordered.push([name, value]);
  }
  return { flags: flags as FlagValues<Spec>, ordered, operands };
}

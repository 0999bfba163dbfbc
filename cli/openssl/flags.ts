// Flags as OpenSSL's commands take them: `-name`, `-name VALUE` or `-name=VALUE`, with one dash or
// two. They end at the first word without a dash, or at `--`.
import { UsageError } from "../errors.ts";

/** A `switch` takes no value. The last `value` given counts. A `list` keeps all, in order. */
export type FlagKind = "switch" | "value" | "list";

export type FlagValues<Spec extends Record<string, FlagKind>> = {
  [Name in keyof Spec]: Spec[Name] extends "switch" ? boolean
    : Spec[Name] extends "list" ? string[]
    : string | undefined;
};

export interface OpensslArguments<Spec extends Record<string, FlagKind>> {
  flags: FlagValues<Spec>;
  /** Every flag in the order given, for those whose order matters. A switch's value is empty. */
  ordered: [name: keyof Spec & string, value: string][];
  /** The words after the flags. */
  operands: string[];
  /** Whether `-help`, `--help` or `-h` was given. Nothing after it is read. */
  help: boolean;
}

/** The values of `spec`'s flags when none is given. */
export function defaultFlags(spec: Record<string, FlagKind>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(spec).map(([name, kind]) => [
      name,
      kind === "list" ? [] : kind === "switch" ? false : undefined,
    ]),
  );
}

/** Parses the arguments of `sealkit COMMAND`. `spec` has the flags' names without a dash. */
export function parseOpensslFlags<const Spec extends Record<string, FlagKind>>(
  command: string,
  args: readonly string[],
  spec: Spec,
): OpensslArguments<Spec> {
  const hints = [`"sealkit ${command} -help" lists the options.`];
  const flags = defaultFlags(spec);
  const ordered: [string, string][] = [];
  const operands = [...args];
  let help = false;
  while (!help && /^-./s.test(operands[0] ?? "")) {
    const word = operands.shift()!;
    if (word === "--") break;
    const [, name, attached] = /^--?([^=]*)(?:=(.*))?$/s.exec(word)!;
    help = name === "help" || name === "h";
    if (help) break;
    if (!Object.hasOwn(spec, name)) {
      throw new UsageError(`${command} has no option -${name}`, hints);
    }
    const kind = spec[name];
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
  return { flags: flags as FlagValues<Spec>, ordered, operands, help };
}

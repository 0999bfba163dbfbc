// How commands and their flags are described. Parsing, help, completions and the man page all come
// from the tables in commands/table.ts and openssl/table.ts.

/** A `switch` takes no value, a `value` takes one, and a `list` may be given many times. */
export type FlagKind = "switch" | "value" | "list";

export interface Flag<Kind extends FlagKind = FlagKind> {
  readonly kind: Kind;
  readonly help: string;
  /** What the help calls its value. A name with FILE in it completes to files. */
  readonly value?: string;
  readonly letter?: string;
  readonly choices?: readonly string[];
  /** The heading that it stands under. */
  readonly section?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface Command<Spec extends Flags = Flags> {
  readonly name: string;
  readonly summary: string;
  /** Each way to call it, after its name. */
  readonly usage: readonly string[];
  readonly about: string;
  readonly flags: Spec;
  /** What starts a flag's name; two dashes by default. */
  readonly dash?: "-";
  /** The words that its operand can be, if that is no file. */
  readonly operands?: readonly string[];
  /** Paragraphs below the flags. One that starts with a space is an example. */
  readonly notes?: readonly string[];
}

export type FlagValues<Spec extends Flags> = {
  -readonly [Name in keyof Spec]: Spec[Name]["kind"] extends "switch" ? boolean
    : Spec[Name]["kind"] extends "list" ? string[]
    : string | undefined;
};

export function toggle(help: string, letter?: string): Flag<"switch"> {
  return { kind: "switch", help, letter };
}

export function value(value: string, help: string, letter?: string): Flag<"value"> {
  return { kind: "value", value, help, letter };
}

export function list(value: string, help: string, letter?: string): Flag<"list"> {
  return { kind: "list", value, help, letter };
}

export function choice(choices: readonly string[], help: string): Flag<"value"> {
  return { kind: "value", value: "NAME", help, choices };
}

/** The flags under a heading. */
export function section<Spec extends Flags>(heading: string, flags: Spec): Spec {
  const entries = Object.entries(flags).map((
    [name, flag],
  ) => [name, { ...flag, section: heading }]);
  return Object.fromEntries(entries);
}

/** The values of the flags when none is given. */
export function defaultFlags(flags: Flags): Record<string, unknown> {
  const unset = ({ kind }: Flag): unknown =>
    kind === "list" ? [] : kind === "switch" ? false : undefined;
  return Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, unset(flag)]));
}

/** Edits between two words, where swapping two letters is one. */
function distance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) rows[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + +(a[i - 1] !== b[j - 1]),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** A line that suggests the one of `names` that `typed` was probably meant for, if there is one. */
export function suggestion(typed: string, names: readonly string[], prefix: string = ""): string[] {
  const word = typed.slice(0, 40).toLowerCase();
  const score = (name: string): number =>
    Math.min(distance(word, name), word.length > 2 && name.startsWith(word) ? 1.5 : Infinity);
  const [nearest] = [...names].sort((a, b) => score(a) - score(b));
  const close = word.length > 1 && nearest && score(nearest) <= Math.max(1.5, word.length / 3);
  return close ? [`Did you mean ${prefix}${nearest}?`] : [];
}

// The whole command, as the help, the completions and the man page describe it.
import * as own from "./commands/table.ts";
import { GENPKEY, KDF, PKEY, PKEYUTL } from "./openssl/table.ts";
import type { Command, Flag } from "./table.ts";

export const VERSION = "0.1.0";

/** The commands, under their headings. */
export const GROUPS: Readonly<Record<string, readonly Command[]>> = {
  "Commands": [own.KEYGEN, own.SEAL, own.OPEN, own.VERIFY, own.INSPECT, own.REWRAP, own.WORKER],
  "With the flags of the OpenSSL commands of the same names": [KDF, GENPKEY, PKEY, PKEYUTL],
  "For your shell": [own.COMPLETIONS, own.MAN],
};

export const COMMANDS: readonly Command[] = Object.values(GROUPS).flat();

export const EXAMPLES: readonly string[] = [
  "sealkit keygen -o my.key",
  "sealkit seal -k my.key -o notes.sealed notes.txt",
  "sealkit open -k my.key notes.sealed",
];

export const EXIT_STATUS = "0 done, 1 the data or key was refused, 2 wrong usage, 3 I/O failed.";

/** A flag that is shown, with the words that name it. */
export interface ShownFlag extends Flag {
  readonly name: string;
  readonly words: readonly string[];
}

/** The flags of `command` that have a text. The others are only accepted. */
export function shownFlags({ flags, dash }: Command): ShownFlag[] {
  return Object.entries(flags).filter(([, { help }]) => help).map(([name, flag]) => {
    const words = [...flag.letter ? [`-${flag.letter}`] : [], (dash ?? "--") + name];
    return { ...flag, name, words };
  });
}

/** {@linkcode shownFlags} under their headings. */
export function sectionsOf(command: Command): [heading: string, flags: ShownFlag[]][] {
  const flags = shownFlags(command);
  return [...new Set(flags.map(({ section }) => section))]
    .map((heading) => [heading ?? "OPTIONS", flags.filter(({ section }) => section === heading)]);
}

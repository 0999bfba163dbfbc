// sealkit man
import { parseFlags } from "../flags.ts";
import { COMMANDS, EXAMPLES, EXIT_STATUS, sectionsOf, VERSION } from "../manual.ts";
import type { Command } from "../table.ts";
import { print } from "../terminal/messages.ts";
import { MAN } from "./table.ts";

function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replace(/^[.']/, "\\&$&");
}

function example(lines: readonly string[]): string[] {
  return [".PP", ".EX", ...lines.map((line) => roff(line.trim())), ".EE"];
}

function describe(command: Command): string[] {
  const { name, usage, about, notes = [] } = command;
  return [
    `.SS sealkit ${name}`,
    ...usage.flatMap((line) => [`\\fBsealkit ${name}\\fR ${roff(line)}`.trim(), ".br"]).slice(
      0,
      -1,
    ),
    ".PP",
    roff(about),
    ...sectionsOf(command).flatMap(([heading, flags]) => [
      ".PP",
      `${roff(heading)}:`,
      ...flags.flatMap(({ words, value, help }) => [
        ".TP",
        `\\fB${roff(words.join(", "))}\\fR${value ? ` \\fI${roff(value)}\\fR` : ""}`,
        roff(help),
      ]),
    ]),
    ...notes.flatMap((note) => note[0] === " " ? example([note]) : [".PP", roff(note)]),
  ];
}

export async function run(args: string[]): Promise<void> {
  parseFlags(MAN, args);
  const lines = [
    `.TH SEALKIT 1 "" "sealkit ${VERSION}" "User Commands"`,
    ...[".SH NAME", "sealkit \\- encrypt a file, a stream or a tree, and decrypt it again"],
    ...[".SH SYNOPSIS", "\\fBsealkit\\fR COMMAND [OPTIONS]"],
    ...[".SH COMMANDS", ...COMMANDS.flatMap(describe)],
    ...[".SH EXIT STATUS", EXIT_STATUS],
    ...[".SH EXAMPLES", ...example(EXAMPLES).slice(1)],
  ];
  await print(`${lines.join("\n")}\n`);
}

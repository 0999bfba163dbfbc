// The help, wrapped between words to the terminal's width.
import { EXAMPLES, EXIT_STATUS, GROUPS, sectionsOf } from "../manual.ts";
import type { Command } from "../table.ts";

/** `text` in lines of at most `width`. The first starts with `lead`, the others with `indent`. */
function wrap(
  text: string,
  width: number,
  lead: string = "",
  indent: number = lead.length,
): string {
  const lines = lead.length > indent ? [lead.trimEnd(), " ".repeat(indent)] : [lead.padEnd(indent)];
  for (const word of text.split(" ")) {
    const line = lines.pop()!;
    if (line.length === indent) lines.push(line + word);
    else if (line.length + word.length < width) lines.push(`${line} ${word}`);
    else lines.push(line, " ".repeat(indent) + word);
  }
  return lines.join("\n");
}

function table(
  rows: readonly (readonly [string, string])[],
  width: number,
  indent: number,
): string {
  const narrow = width < indent + 30;
  return rows.map(([term, text]) => wrap(text, width, `  ${term}  `, narrow ? 6 : indent)).join(
    "\n",
  );
}

function page(paragraphs: readonly string[]): string {
  return `${paragraphs.join("\n\n")}\n`;
}

export function commandHelp(command: Command, width: number): string {
  const { name, usage, about, notes = [] } = command;
  const calls = usage.map((line, i) =>
    wrap(`sealkit ${name} ${line}`.trim(), width, i === 0 ? "Usage: " : "", 7)
  );
  const sections = sectionsOf(command).map(([heading, flags]) => {
    const rows = flags.map(({ words, value, help }) =>
      [`${words.join(", ")} ${value ?? ""}`.trim(), help] as const
    );
    return `${wrap(`${heading}:`, width)}\n${table(rows, width, command.dash ? 23 : 28)}`;
  });
  const below = notes.map((note) =>
    note[0] === " " ? wrap(note.trim(), width, "  ") : wrap(note, width)
  );
  return page([calls.join("\n"), wrap(about, width), ...sections, ...below]);
}

export function mainHelp(width: number): string {
  const groups = Object.entries(GROUPS).map(([heading, commands]) => {
    const rows = commands.map(({ name, summary }) => [name, summary] as const);
    return `${wrap(`${heading}:`, width)}\n${table(rows, width, 15)}`;
  });
  return page([
    "Usage: sealkit COMMAND [OPTIONS]",
    ...groups,
    EXAMPLES.map((line) => wrap(line, width, "  ")).join("\n"),
    wrap(
      '"sealkit COMMAND --help" lists a command\'s options, and "sealkit --version" prints the version.',
      width,
    ),
    wrap(`Exit status: ${EXIT_STATUS}`, width),
  ]);
}

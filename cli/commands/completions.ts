// sealkit completions
import { UsageError } from "../errors.ts";
import { choose, parseFlags } from "../flags.ts";
import { COMMANDS, type ShownFlag, shownFlags } from "../manual.ts";
import type { Command } from "../table.ts";
import { print } from "../terminal/messages.ts";
import { COMPLETIONS } from "./table.ts";

const NAMES = COMMANDS.map(({ name }) => name).join(" ");

const takesFile = ({ value }: ShownFlag): boolean => /FILE/.test(value ?? "");
/** A description is cut short, and loses what any of the shells would have to escape. */
const brief = (help: string): string => help.split(/[;:] /)[0].replace(/[^\w ,.()/#-]/g, "");

function bashCase(command: Command): string {
  const flags = shownFlags(command);
  const values = flags.filter(({ value }) => value).map((flag) => {
    const action = takesFile(flag) ? "files=1" : `words="${flag.choices?.join(" ") ?? ""}"`;
    return `        ${flag.words.join("|")}) ${action} ;;\n`;
  });
  const operand = command.operands ? `words="${command.operands.join(" ")}"` : "files=1";
  const all = [...flags.flatMap(({ words }) => words), "--help"].join(" ");
  return `    ${command.name})
      case $previous in
${values.join("")}        *) if [[ $current == -* ]]; then words="${all}"; else ${operand}; fi ;;
      esac ;;\n`;
}

function bash(): string {
  return `_sealkit() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words= files=
  # bash makes three words of --flag=value.
  if [[ $current == = ]]; then current=; fi
  if [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD-2]}; fi
  if ((COMP_CWORD == 1)); then
    words="${NAMES} --help --version"
  else case \${COMP_WORDS[1]} in
${COMMANDS.map(bashCase).join("")}  esac; fi
  if [[ $files ]]; then
    compopt -o filenames 2>/dev/null
    local IFS=$'\\n'
    COMPREPLY=($(compgen -f -- "$current"))
  else
    COMPREPLY=($(compgen -W "$words" -- "$current"))
  fi
}
complete -F _sealkit sealkit
`;
}

function zshCase(command: Command): string {
  const specs = shownFlags(command).flatMap((flag) => {
    const action = takesFile(flag) ? "_files" : flag.choices ? `(${flag.choices.join(" ")})` : " ";
    const argument = flag.value ? `:${brief(flag.value)}:${action}` : "";
    const repeats = flag.kind === "list" ? "*" : "";
    return flag.words.map((word) => `'${repeats}${word}[${brief(flag.help)}]${argument}'`);
  });
  const operand = command.operands ? `(${command.operands.join(" ")})` : "_files";
  return `  ${command.name}) _arguments ${
    [...specs, `'*:input:${operand}'`].join(" \\\n    ")
  } ;;\n`;
}

function zsh(): string {
  const commands = COMMANDS.map(({ name, summary }) => `'${name}:${brief(summary)}'`);
  return `#compdef sealkit
_sealkit() {
  local -a commands=(${commands.join("\n    ")})
  if ((CURRENT == 2)); then _describe command commands; return; fi
  shift words
  ((CURRENT--))
  case $words[1] in
${COMMANDS.map(zshCase).join("")}  esac
}
if [[ $funcstack[1] == _sealkit ]]; then _sealkit "$@"; else compdef _sealkit sealkit; fi
`;
}

function fishLines(command: Command): string[] {
  const { name, summary, operands, dash } = command;
  const start = `complete -c sealkit -n '__fish_seen_subcommand_from ${name}'`;
  const flags = shownFlags(command).map((flag) => {
    const names = `${flag.letter ? `-s ${flag.letter} ` : ""}${dash ? "-o" : "-l"} ${flag.name}`;
    const choices = `-x -a '${flag.choices?.join(" ") ?? ""}' `;
    const value = takesFile(flag) ? "-r -F " : flag.value ? choices : "";
    return `${start} ${names} ${value}-d '${brief(flag.help)}'`;
  });
  return [
    `complete -c sealkit -n __fish_use_subcommand -f -a ${name} -d '${brief(summary)}'`,
    ...operands ? [`${start} -f -a '${operands.join(" ")}'`] : [],
    ...flags,
  ];
}

const SCRIPTS = { bash, zsh, fish: (): string => `${COMMANDS.flatMap(fishLines).join("\n")}\n` };

export async function run(args: string[]): Promise<void> {
  const shell = choose("the shell", parseFlags(COMPLETIONS, args).path, COMPLETIONS.operands);
  if (!shell) throw new UsageError(`name a shell: ${COMPLETIONS.operands.join(", ")}`);
  await print(SCRIPTS[shell]());
}

// sealkit inspect
import { BlockReader } from "../../file/blocks.ts";
import { parseFlags } from "../flags.ts";
import { loadFormat } from "./formats.ts";
import { openInput } from "./input.ts";
import { escapeText, print } from "../terminal/messages.ts";

const HELP = `Usage: sealkit inspect [--json] [IN]

Shows the header of IN, or of standard input: a sealed file or an age file. This takes no key, so
nothing that it shows is verified.

  --json                    print one JSON object
`;

type Description = Record<string, unknown>;

function slotText({ type, ...details }: Description): string {
  const list = Object.entries(details).filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name} ${value}${name === "memory" ? " KiB" : ""}`).join(", ");
  return list ? `${type} (${list})` : `${type}`;
}

function asText(header: Description): string {
  const bytes = (count: unknown): string => count === null ? "not stated" : `${count} bytes`;
  const rows = [
    [
      "format",
      `${header.format} version ${header.version}${header.armored ? ", armored" : ""}`,
    ],
    ["cipher", header.cipher],
    ["chunk size", bytes(header.chunkSize)],
    ["size", bytes(header.size)],
    ["chunks", header.chunkCount],
    ["header", bytes(header.headerLength)],
    [
      "visible data",
      header.visibleData === null ? `${header.visibleDataBase64} (base64)` : header.visibleData,
    ],
    ...(header.slots as Description[]).map((slot) => ["slot", slotText(slot)]),
  ];
  const lines = rows.filter(([, value]) => value)
    .map(([name, value]) => `${`${name}:`.padEnd(14)}${escapeText(`${value}`)}\n`);
  return `${lines.join("")}None of this is verified; "sealkit verify" checks it with a key.\n`;
}

function asJson(header: Description): string {
  // JSON.stringify leaves DEL, the C1 controls and direction marks as they are.
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(header, undefined, 2).replace(/[\x7f-\uffff]/g, escape)}\n`;
}

export async function run(args: string[]): Promise<void> {
  const { flags, path, help } = parseFlags("inspect", args, { json: "switch" });
  if (help) return await print(HELP);
  const blocks = new BlockReader(openInput(path));
  const format = await loadFormat(blocks);
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      const block = await blocks.next();
      if (block) controller.enqueue(block.slice());
      else controller.close();
    },
  }, { highWaterMark: 0 });
  const header = await format.describe(stream);
  await print(flags.json ? asJson(header) : asText(header));
}

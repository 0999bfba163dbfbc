// sealkit inspect
import { parseFlags } from "../flags.ts";
import { escapeText, print, safeJson } from "../terminal/messages.ts";
import { describe, type Description } from "./describe.ts";
import { openInput } from "./input.ts";
import { INSPECT } from "./table.ts";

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

export async function run(args: string[]): Promise<void> {
  const { flags, path } = parseFlags(INSPECT, args);
  const header = await describe((await openInput(path, { concurrency: 1 })).input);
  await print(flags.json ? safeJson(header, 2) : asText(header));
}

// Reading the sealed format.
import { viewOf } from "../../internal/bytes.ts";
import { inspect } from "../../stream/sealed/inspect.ts";
import { OpenStream } from "../../stream/sealed/open_stream.ts";
import type { Slot } from "../../stream/slots/recipient.ts";
import { openSeekable } from "../../stream/sealed/seekable.ts";
import type { Format } from "./formats.ts";

/** By their HPKE identifiers. */
const KEMS: Record<number, string> = {
  0x0010: "P-256",
  0x0011: "P-384",
  0x0012: "P-521",
  0x0020: "X25519",
  0x0021: "X448",
  0x647a: "MLKEM768-X25519",
};

function describeSlot({ type, body }: Slot): Record<string, unknown> {
  const view = viewOf(body);
  if (type === "argon2id") {
    return {
      type,
      memory: view.getUint32(0),
      passes: view.getUint32(4),
      lanes: body[8],
    };
  }
  if (type === "hpke") {
    return { type, kem: KEMS[view.getUint16(0)] };
  }
  return type === "rsa-oaep" ? { type, bits: body.length * 8 } : { type };
}

function exactText(bytes: Uint8Array): string | null {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return null;
  }
}

export const open: Format["open"] = (keys, { context }) => new OpenStream(keys, { context });

export const openRanges: Format["openRanges"] = (keys, source, { context }) =>
  openSeekable(keys, source, { context });

export const describe: Format["describe"] = async (stream) => {
  const header = await inspect(stream);
  return {
    format: "sealkit",
    version: header.version,
    cipher: header.cipher,
    chunkSize: header.chunkSize,
    size: header.size ?? null,
    chunkCount: header.chunkCount ?? null,
    headerLength: header.headerLength,
    visibleData: exactText(header.visibleData),
    visibleDataBase64: btoa(
      Array.from(header.visibleData, (byte) => String.fromCharCode(byte)).join(""),
    ),
    slots: header.slots.map(describeSlot),
  };
};

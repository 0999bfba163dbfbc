// A header of either format, as `inspect --json` prints it.
import { detectFormat } from "../../file/detect.ts";
import type { Input } from "../../file/input.ts";
import { viewOf } from "../../internal/bytes.ts";
import type { AgeStanza } from "../../stream/age/header.ts";
import { inspect } from "../../stream/sealed/inspect.ts";
import type { Slot } from "../../stream/slots/recipient.ts";

export type Description = Record<string, unknown>;

/** By their HPKE identifiers. */
const KEMS: Record<number, string> = {
  0x0010: "P-256",
  0x0011: "P-384",
  0x0012: "P-521",
  0x0020: "X25519",
  0x0021: "X448",
  0x647a: "MLKEM768-X25519",
};

function describeSlot({ type, body }: Slot): Description {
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

function describeStanza({ type, args }: AgeStanza): Description {
  return type === "scrypt" ? { type, workFactor: Number(args[1]) } : { type };
}

async function describeSealed(stream: ReadableStream<Uint8Array>): Promise<Description> {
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
}

async function describeAge(stream: ReadableStream<Uint8Array>): Promise<Description> {
  const { inspectAge } = await import("../../stream/age/inspect.ts");
  const { version, armored, headerLength, stanzas } = await inspectAge(stream);
  return {
    format: "age",
    version,
    armored,
    cipher: "chacha20-poly1305",
    chunkSize: 65536,
    size: null,
    chunkCount: null,
    headerLength,
    slots: stanzas.map(describeStanza),
  };
}

/** Describes an input that has not been read yet, and can still be read afterwards. */
export async function describe(input: Input): Promise<Description> {
  return await (await detectFormat(input) === "age" ? describeAge : describeSealed)(
    input.preview(),
  );
}

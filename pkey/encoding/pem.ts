// PEM (RFC 7468). The writer is strict; the reader takes what editors, shells, environment
// variables and JSON strings make of it.
import { base64, base64nopad } from "@scure/base";
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";

/** A `-----BEGIN` or `-----END` line, with that word and the label. */
export const PEM_MARKER: RegExp = /-----\s?(BEGIN|END)\s([A-Z\d.\s-]{1,64}?)-----/gi;

/** One `-----BEGIN` to `-----END` section. */
export interface PemBlock {
  readonly label: string;
  /** What lies between the two markers, or `undefined` if the END marker is missing. */
  readonly inner: string | undefined;
}

/** The contents of a block. */
export interface PemBody {
  readonly bytes: Bytes;
  /** The `DEK-Info` header (RFC 1421) of OpenSSL's traditional encryption. The IV is in hex. */
  readonly encryption?: { readonly cipher: string; readonly iv: string };
}

/** `der` as a PEM block with 64-column lines, as OpenSSL writes it. */
export function encodePem(label: string, der: Uint8Array): string {
  const lines = base64.encode(der).replace(/.{1,64}/g, "$&\n");
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}

/** Every block in `text`, whatever stands around and between them. */
export function findPemBlocks(text: string): PemBlock[] {
  // Line ends and slashes that were escaped, once or more, for JSON or an environment variable.
  const plain = text.replace(/\\+([rnt/]?)/g, (_, escaped) => escaped === "/" ? "/" : "\n");
  const markers = [...plain.matchAll(PEM_MARKER)];
  return markers.flatMap((marker, i) => {
    if (marker[1].toUpperCase() !== "BEGIN") return [];
    const next = markers[i + 1];
    const closed = next?.[1].toUpperCase() === "END";
    return {
      label: marker[2].trim().replace(/\s+/g, " ").toUpperCase(),
      inner: closed ? plain.slice(marker.index + marker[0].length, next.index) : undefined,
    };
  });
}

/** Decodes base64 with any spacing, quotes and padding, or gives `undefined`. */
export function decodeBase64(text: string): Bytes | undefined {
  // `"…" + "…"` and `"…", "…"` are lines of a string in source code.
  const digits = text.replace(/\s/g, "").replace(/["'`][+,]["'`]|["'`]/g, "").replace(
    /={1,2}$/,
    "",
  );
  try {
    return new Uint8Array(base64nopad.decode(digits));
  } catch {
    return undefined;
  }
}

/** Splits a block into its encryption header and its bytes. */
export function decodePemBlock({ label, inner }: PemBlock): PemBody {
  if (inner === undefined) {
    throw new SealkitError("MALFORMED", `the PEM is cut short: -----END ${label}----- is missing`);
  }
  let encryption: PemBody["encryption"];
  const body = inner
    .replace(/Proc-Type:\s*4,\s*ENCRYPTED/, "")
    // With its line ends gone, only the IV's length shows where the header stops.
    .replace(/DEK-Info:\s*([\w-]{1,40})(?:,\s*([\dA-Fa-f]{1,32}))?/, (_, cipher, iv = "") => {
      const digits = /^DES/i.test(cipher) ? 16 : 32;
      encryption = { cipher: cipher.toUpperCase(), iv: iv.slice(0, digits) };
      return iv.slice(digits);
    })
    .replace(/^[ \t]*[\w-]{1,40}: .*$/gm, "");
  const bytes = decodeBase64(body);
  if (bytes?.length) return { bytes, encryption };
  throw new SealkitError(
    "MALFORMED",
    `the PEM block ${label} is not base64; a character is missing or was changed`,
  );
}

// Finds SSH public keys in text: OpenSSH's lines, and the blocks of RFC 4716.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { decodeBase64 } from "./pem.ts";

/** A key's type and its base64, wherever they stand. The base64 starts with the type's length. */
export const SSH_LINE: RegExp = /(?:sk-)?(?:ssh|ecdsa)-[\w.@-]{3,64}[ \t]+(AAAA[A-Za-z\d+/]*=*)/g;

/** An RFC 4716 block. One that is cut short runs to the end. */
export const SSH_BLOCK: RegExp =
  /-{4,5} ?BEGIN SSH2 PUBLIC KEY ?-{4,5}([^]*?)(?:-{4,5} ?END SSH2 PUBLIC KEY ?-{4,5}|$)/g;

/** The key's bytes, given what either pattern has captured. */
export function decodeSshText(captured: string): Bytes {
  // A block's header goes on in the next line after a backslash.
  const lines = captured.replace(/\\[ \t]*(\r\n?|\n)/g, "").split(/[\r\n]/);
  const blob = decodeBase64(lines.filter((line) => !line.includes(":")).join(""));
  if (blob) return blob;
  throw new SealkitError("MALFORMED", "the SSH key is cut short or has a mistyped character");
}

/** Every SSH public key in `text` that is not commented out. */
export function findSshKeys(text: string): Bytes[] {
  const live = text.replace(/^[ \t]*#.*/gm, "");
  return [...live.matchAll(SSH_BLOCK), ...live.matchAll(SSH_LINE)]
    .map((match) => decodeSshText(match[1]));
}

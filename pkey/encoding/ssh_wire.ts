// SSH's data types (RFC 4251, section 5), and a public key in them (RFC 4253, 5656 and 8709).
import { hex } from "@scure/base";
import { type Bytes, joinBytes, utf8, viewOf } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { EcPublic } from "../ec/keys.ts";
import { type PrivateKey, type PublicKey, publicMaterial } from "../key.ts";
import type { RsaPublic } from "../rsa/keys.ts";

/** The error for an SSH key that breaks its format. */
export function malformedSsh(reason: string): SealkitError {
  return new SealkitError("MALFORMED", `the SSH key is damaged: ${reason}`);
}

/** Reads fields in order. Returned bytes are views of the input. */
export class SshReader {
  #rest: Bytes;

  constructor(bytes: Bytes) {
    this.#rest = bytes;
  }

  /** The next `length` bytes, or all that are left. */
  take(length: number = this.#rest.length): Bytes {
    if (length > this.#rest.length) throw malformedSsh("it is cut short");
    const taken = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(length);
    return taken;
  }

  uint32(): number {
    return viewOf(this.take(4)).getUint32(0);
  }

  /** A `string`, or the bytes of an `mpint`. */
  bytes(): Bytes {
    return this.take(this.uint32());
  }

  /** The name of an algorithm, which is safe to quote. */
  name(): string {
    const name = new TextDecoder().decode(this.bytes());
    if (/^[\w.@-]{1,64}$/.test(name)) return name;
    throw malformedSsh("an algorithm's name is not one");
  }

  /** Throws unless everything has been read. */
  end(): void {
    if (this.#rest.length > 0) throw malformedSsh("unexpected data follows the last field");
  }
}

function field(value: string | bigint | Uint8Array): Uint8Array[] {
  if (typeof value === "string") return field(utf8(value));
  if (typeof value === "bigint") {
    // The leading zero keeps the sign bit clear.
    const length = (value.toString(2).length >> 3) + 1;
    return field(hex.decode(value.toString(16).padStart(2 * length, "0")));
  }
  const length = new Uint8Array(4);
  viewOf(length).setUint32(0, value.length);
  return [length, value];
}

function fieldsOf(key: PublicKey | PrivateKey): [string, ...(string | bigint | Bytes)[]] | void {
  if (key.type === "Ed25519") return ["ssh-ed25519", publicMaterial<Bytes>(key)];
  if (key.type === "RSA") {
    const { e, n } = publicMaterial<RsaPublic>(key);
    return ["ssh-rsa", e, n];
  }
  if (!/^P-(256|384|521)$/.test(key.details.curve ?? "")) return;
  const curve = `nistp${key.details.bits}`;
  return [`ecdsa-sha2-${curve}`, curve, publicMaterial<EcPublic>(key).point];
}

/** SSH's name for the type of `key`, and its public key in SSH's encoding, if SSH has the type. */
export function sshFormOf(key: PublicKey | PrivateKey): { type: string; blob: Bytes } | undefined {
  const fields = fieldsOf(key);
  return fields ? { type: fields[0], blob: joinBytes(fields.flatMap(field)) } : undefined;
}

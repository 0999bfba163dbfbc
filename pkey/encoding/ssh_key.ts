// Reads the fields of SSH keys. They are handed on as a JWK, which has the same numbers.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { PrivateKey, PublicKey } from "../key.ts";
import { readJwk } from "./crypto_key.ts";
import type { Codec } from "./forms.ts";
import { type Jwk, jwkMember } from "./jwk.ts";
import { malformedSsh, SshReader } from "./ssh_wire.ts";

/** The next fields, under these names. */
function members(reader: SshReader, ...names: (keyof Jwk)[]): Jwk {
  return Object.fromEntries(names.map((name) => [name, jwkMember(reader.bytes())]));
}

function unsupported(type: string): SealkitError {
  const reason = type.includes("-cert-")
    ? "is a certificate; use the public key that it was made for"
    : type.startsWith("sk-")
    ? "stays in a security token, which only signs; make another with: ssh-keygen -t ed25519"
    : "is not Ed25519, RSA or ECDSA; make another with: ssh-keygen -t ed25519";
  return new SealkitError("UNSUPPORTED", `the SSH key of type ${type} ${reason}`);
}

function readFields(reader: SshReader, isPrivate: boolean): Jwk {
  const type = reader.name();
  if (type === "ssh-rsa") {
    const names = isPrivate ? ["n", "e", "d", "qi", "p", "q"] as const : ["e", "n"] as const;
    return { kty: "RSA", ...members(reader, ...names) };
  }
  if (type === "ssh-ed25519") {
    const jwk = { kty: "OKP", crv: "Ed25519", ...members(reader, "x") };
    // The seed, and then the public key again.
    return isPrivate ? { ...jwk, d: jwkMember(reader.bytes().subarray(0, 32)) } : jwk;
  }
  const bits = /^ecdsa-sha2-nistp(256|384|521)$/.exec(type)?.[1];
  if (!bits) throw unsupported(type);
  if (reader.name() !== `nistp${bits}`) throw malformedSsh("it names two curves");
  const point = reader.bytes();
  const size = Math.ceil(Number(bits) / 8);
  if (point[0] !== 4 || point.length !== 1 + 2 * size) throw malformedSsh("its point is not one");
  const [x, y] = [point.subarray(1, 1 + size), point.subarray(1 + size)].map(jwkMember);
  return { kty: "EC", crv: `P-${bits}`, x, y, ...isPrivate ? members(reader, "d") : {} };
}

/** Reads a public key: what the base64 of a line holds. */
export async function readSshPublicKey(codecs: readonly Codec[], blob: Bytes): Promise<PublicKey> {
  const reader = new SshReader(blob);
  const jwk = readFields(reader, false);
  reader.end();
  return await readJwk(codecs, jwk) as PublicKey;
}

/** Reads a private key's type and numbers. */
export async function readSshPrivateKey(
  codecs: readonly Codec[],
  reader: SshReader,
): Promise<PrivateKey> {
  return await readJwk(codecs, readFields(reader, true)) as PrivateKey;
}

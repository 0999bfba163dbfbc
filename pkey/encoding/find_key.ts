// Finds the key in a file or a string: in DER, PEM, bare base64, JSON, or age's or SSH's form.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { decodeText } from "../../internal/text.ts";
import { findAgeKeys } from "./age.ts";
import { rolesOf } from "./certificate.ts";
import { DerReader, OID, SEQUENCE } from "./der.ts";
import { decodeBase64, decodePemBlock, findPemBlocks, type PemBlock, type PemBody } from "./pem.ts";
import { shapeOf } from "./shape.ts";
import { findSshKeys } from "./ssh_text.ts";

/** The longest input, in bytes or characters. It leaves room for a bundle of certificates. */
export const MAX_INPUT_SIZE = 2 ** 20;

/** DER or SSH's encoding, and the PEM label that fits it. */
export interface FoundDer extends PemBody {
  readonly shape: string;
}

/** A key that is still encoded. */
export type Found = FoundDer | { readonly jwk: JsonWebKey } | { readonly age: string };

/** What a PEM file is taken for when it holds several things, best first. */
const PREFERENCE: readonly string[] = ["PRIVATE KEY", "PUBLIC KEY", "CERTIFICATE", "PARAMETERS"];

/** Formats that are often mistaken for these, and the way out of each. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/PuTTY-User-Key-File/, "a PuTTY key; export it from PuTTYgen as an OpenSSH key"],
  [/BEGIN PGP /, "OpenPGP data"],
  [/^age-encryption\.org\/|BEGIN AGE ENCRYPTED FILE/, "an encrypted age file; open it first"],
];

function notAKey(text: string): SealkitError {
  const foreign = FOREIGN.find(([pattern]) => pattern.test(text));
  if (foreign) return new SealkitError("UNSUPPORTED", `this is ${foreign[1]}`);
  let reason = 'it is not PEM, DER, a JWK, an SSH or an age key; bare bytes need the format "raw"';
  if (text.trim() === "") reason = "it is empty";
  else if (text.includes("-----BEGIN")) reason = "none of its PEM blocks is a key";
  else if (/(BEGIN|END) [A-Z ]{0,30}KEY/.test(text)) {
    reason = "its -----BEGIN line is damaged or missing";
  }
  return new SealkitError("MALFORMED", `the input holds no key: ${reason}`);
}

/** The one key among `keys`. Taking the first of several would hide the others. */
export function only<T>(keys: readonly T[], identity: (key: T) => unknown = String): T {
  const count = new Set(keys.map(identity)).size;
  if (count === 1) return keys[0];
  throw new SealkitError("INVALID_KEY", `the input holds ${count} keys, where one is needed`);
}

function rankOf(label: string): number {
  return label === "PKCS12" ? 0 : PREFERENCE.findIndex((ending) => label.endsWith(ending));
}

function shapeOfBlock({ label }: PemBlock, { bytes, encryption }: PemBody): string {
  if (encryption) return "ENCRYPTED PRIVATE KEY";
  return label === "OPENSSH PRIVATE KEY" ? label : shapeOf(bytes, label);
}

/** The certificate that a chain is about, wherever it stands. */
function leafOf(chain: readonly FoundDer[]): FoundDer {
  const roles = chain.length > 1 ? rolesOf(chain.map(({ bytes }) => bytes)) : [];
  return chain[roles.indexOf("leaf")] ?? chain[roles.indexOf("authority")] ?? chain[0];
}

function fromPem(blocks: readonly PemBlock[]): FoundDer | undefined {
  const ranks: (FoundDer | SealkitError)[][] = PREFERENCE.map(() => []);
  for (const block of blocks) {
    // Requests and revocation lists have the outline of a certificate.
    if (/SSH2|PGP|REQUEST|CRL/.test(block.label)) continue;
    try {
      const body = decodePemBlock(block);
      const shape = shapeOfBlock(block, body);
      ranks[rankOf(shape)].push({ ...body, shape });
    } catch (error) {
      // A damaged certificate must not hide the key, and a good one must not stand in for it.
      ranks[rankOf(block.label)]?.push(error as SealkitError);
    }
  }
  const best = ranks.find((rank) => rank.length > 0);
  if (!best) return undefined;
  const found = best.map((item) => {
    if ("shape" in item) return item;
    throw item;
  });
  if (found[0].shape === "CERTIFICATE") return leafOf(found);
  return only(found, ({ bytes }) => bytes.join());
}

/** The key in a JWK or a JWK Set of one. */
export function fromJwk(value: unknown): Found {
  const { keys } = (value ?? {}) as { keys?: unknown };
  const jwk = (Array.isArray(keys) ? only(keys, (key) => key) : value) as JsonWebKey | null;
  if (typeof jwk?.kty === "string") return { jwk: { ...jwk } };
  throw new SealkitError("MALFORMED", 'a JWK needs a string as its member "kty"');
}

/** The JSON object in `text`, without the quotes, comments or code fence around it. */
function parseJson(text: string): unknown {
  try {
    // A JWK that was stored as a JSON string has its own quotes escaped.
    const json: string = text.includes('\\"kty') ? JSON.parse(text) : text;
    return JSON.parse(json.slice(json.indexOf("{"), json.lastIndexOf("}") + 1));
  } catch {
    // The parser's own error quotes the text.
    throw new SealkitError("MALFORMED", "the JWK is not valid JSON");
  }
}

/** Whether `bytes` are DER, and not text. */
export function isDer(bytes: Bytes): boolean {
  if (bytes[0] !== SEQUENCE && bytes[0] !== OID) return false;
  // Text can start with "0", but does not go on with the first byte of a long length.
  if (bytes[1] >= 0x80 && bytes[1] <= 0x84) return true;
  try {
    const reader = new DerReader(bytes);
    reader.contents(bytes[0]);
    return reader.tag === undefined;
  } catch {
    return false;
  }
}

function fromText(text: string): Found {
  const found = fromPem(findPemBlocks(text));
  if (found) return found;
  if (/^\s*\{|"kty/.test(text)) return fromJwk(parseJson(text.trim()));
  const ssh = findSshKeys(text);
  if (ssh.length > 0) return { shape: "SSH PUBLIC KEY", bytes: only(ssh) };
  const age = findAgeKeys(text);
  if (age) {
    const secrets = age.filter((key) => /^age-/i.test(key));
    return { age: only(secrets.length > 0 ? secrets : age) };
  }
  // The body of a PEM block alone, or a whole PEM file in base64 as secret stores keep it.
  const bytes = /^[\s"']*(M|LS0tLS1)/.test(text) ? decodeBase64(text) : undefined;
  if (bytes && (isDer(bytes) || bytes[0] === 0x2d)) return findKey(bytes);
  throw notAKey(text);
}

/** The one key in `input`. The result may share its bytes. */
export function findKey(input: string | Bytes): Found {
  if (input.length > MAX_INPUT_SIZE) {
    throw new SealkitError("LIMIT_EXCEEDED", `a key file has at most ${MAX_INPUT_SIZE} bytes`);
  }
  if (typeof input === "string") return fromText(input);
  if (isDer(input)) return { bytes: input, shape: shapeOf(input) };
  let text: string;
  try {
    text = decodeText(input, "the key");
  } catch {
    // Keys are ASCII, so the code page of the text around one does not matter.
    text = new TextDecoder().decode(input.filter((byte) => byte > 0 && byte < 0x80));
    if (input[0] === SEQUENCE && !text.includes("-----")) shapeOf(input);
  }
  return fromText(text);
}

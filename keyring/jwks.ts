// JSON Web Keys and sets of them (RFC 7517) in the text of a key file.
import { fromJwk } from "../pkey/encoding/find_key.ts";
import type { KeyEntry, Span } from "./entry.ts";

const ENCRYPTING_ALGORITHM = /^(RSA-OAEP|RSA1_5|ECDH-|HPKE|ML-?KEM|X25519|X448)/i;
const ENCRYPTING_OPERATION = /^((en|de)crypt|(un)?wrapKey|derive|(en|de)capsulate)/;

/** Why a key of a set is not meant for encryption. WebCrypto gives ECDH's public keys no operations. */
function restrictionOf({ use, key_ops: operations, alg }: JsonWebKey): string | undefined {
  const refusal = (member: string): string => `the key's "${member}" does not allow encryption`;
  if (use !== undefined && use !== "enc") return refusal("use");
  if (alg !== undefined && !ENCRYPTING_ALGORITHM.test(alg)) return refusal("alg");
  const listed = [operations ?? []].flat();
  const allowed = listed.length === 0 || listed.some((it) => ENCRYPTING_OPERATION.test(it));
  return allowed ? undefined : refusal("key_ops");
}

function entriesOf(json: string): KeyEntry[] {
  let value: JsonWebKey & { keys?: unknown };
  try {
    value = JSON.parse(json);
  } catch {
    // What is left in the text is reported with its line.
    return [];
  }
  if (!Array.isArray(value.keys)) return "kty" in value ? [{ find: () => fromJwk(value) }] : [];
  return value.keys.map((key) => ({
    find: () => fromJwk(key),
    optional: true,
    restriction: restrictionOf(Object(key)),
  }));
}

/** The outermost pairs of braces. */
function* objectsIn(text: string): Iterable<Span> {
  let [depth, start, quoted] = [0, 0, false];
  for (let i = 0; i < text.length; i++) {
    if (quoted) {
      if (text[i] === "\\") i++;
      else quoted = text[i] !== '"' && text[i] !== "\n";
    } else if (text[i] === "{") {
      if (depth++ === 0) start = i;
    } else if (depth > 0) {
      quoted = text[i] === '"';
      if (text[i] === "}" && --depth === 0) yield { start, end: i + 1 };
    }
  }
}

/** Every JWK in `text`. Each of a set is placed where its `kty` stands. */
export function* findJwks(text: string): Iterable<Span> {
  for (const { start, end } of objectsIn(text)) {
    const json = text.slice(start, end);
    const places = [...json.matchAll(/"kty"/g)].map(({ index }) => start + index);
    const entries = places.length > 0 ? entriesOf(json) : [];
    if (entries.length === 0) continue;
    const placeOf = (i: number): number => places[Math.min(i, places.length - 1)];
    yield { start, end: places[0] };
    for (const [i, entry] of entries.entries()) {
      yield { start: placeOf(i), end: i + 1 < entries.length ? placeOf(i + 1) : end, entry };
    }
  }
}

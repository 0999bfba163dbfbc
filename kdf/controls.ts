// OpenSSL's string controls: the `name:value` pairs of `openssl kdf -kdfopt`.
import { hexToBytes } from "@noble/hashes/utils.js";
import { SealkitError } from "../internal/errors.ts";
import type { Provider } from "../internal/providers.ts";
import { invalid, type Param, type Table } from "./params.ts";

/** OpenSSL's names for the parameter called `name`. */
export function controlsOf(name: string, param: Param): readonly string[] {
  return param.controls ?? [name];
}

/** The row of `table` that `name` means, be it the row's own name or one of OpenSSL's. */
export function findParam(table: Table, name: string): string | undefined {
  if (Object.hasOwn(table, name)) return name;
  return Object.keys(table).find((key) => table[key].controls?.includes(name));
}

// No error here quotes the text, which may be a secret.

function parseHex(control: string, text: string): Uint8Array {
  const digits = text.replaceAll(":", "");
  if (/[^0-9a-f:]/i.test(text) || text.split(":").some((group) => group.length % 2 !== 0)) {
    throw invalid(`${control} must be pairs of hex digits`);
  }
  return hexToBytes(digits);
}

function parseInteger(control: string, text: string): number {
  if (!/^(\d+|0x[0-9a-f]+)$/i.test(text)) {
    throw invalid(`${control} must be a whole number, in decimal or as 0x and hex digits`);
  }
  // Scripts pass 2^64 - 1 to mean no limit.
  return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
}

/** Turns the text of a control into the value that `set` would take. */
export function parseControl(control: string, param: Param, text: string, hex: boolean): unknown {
  const { type } = param;
  if (type === "bytes") return hex ? parseHex(control, text) : text;
  if (type === "string") {
    if (hex) throw invalid(`${control}: a name has no hex form`);
    return text;
  }
  const number = parseInteger(control, hex ? `0x${text}` : text);
  return type === "boolean" ? number !== 0 : number;
}

/** A property query, and the provider that it asks for. */
export interface Properties {
  readonly name: string;
  readonly provider?: Provider;
}

/** Reads one of OpenSSL's property queries. A demand that cannot be met is `UNSUPPORTED`. */
export function resolveProperties(query: string): Properties {
  let provider: Provider | undefined;
  for (const clause of query.toLowerCase().replace(/[\s'"]/g, "").split(",")) {
    const pinned = /^provider=(webcrypto|node|noble)$/.exec(clause)?.[1];
    if (pinned) provider = pinned as Provider;
    // "?" marks a preference, and "-" lifts a default: neither demands anything.
    else if (!/^([?-].*|provider=default|provider!=fips|fips=no|fips!=yes|)$/.test(clause)) {
      throw new SealkitError(
        "UNSUPPORTED",
        "properties can ask only for provider=webcrypto, node, noble or default, and for fips=no",
      );
    }
  }
  return { name: query, provider };
}

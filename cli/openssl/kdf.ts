// sealkit kdf: derives a key as `openssl kdf` does.
import { SealkitError } from "../../internal/errors.ts";
import { getKdf, type Kdf, type KdfParamDescriptor, listKdfs } from "../../kdf/mod.ts";
import type { Write } from "../../stream/engine/pump.ts";
import { UsageError } from "../errors.ts";
import { parseOpensslFlags } from "./flags.ts";
import { checkOutput, withOutput } from "../commands/output.ts";
import { print, warn } from "../terminal/messages.ts";
import { KDF } from "./table.ts";

/** The flags that stand for a control of the same name. */
const SHORTHANDS = ["digest", "mac", "cipher"] as const;

const LIST_HINT = '"sealkit kdf --list" describes the KDFs and their parameters.';

type Control = readonly [name: string, value: string];

function describeParam(param: KdfParamDescriptor): string {
  const shown = typeof param.default === "boolean" ? Number(param.default) : param.default ?? "";
  const notes = [
    param.type === "boolean" ? "0 or 1" : param.choices?.join(" | ") ?? param.type,
    param.required && "required",
    shown !== "" && `default ${shown}`,
    param.appends && "repeats append",
  ];
  const names = param.controls.join(", ").padEnd(18);
  return `  ${names}${param.description}\n${" ".repeat(20)}${notes.filter(Boolean).join("; ")}\n`;
}

function describeKdf(kdf: Kdf): string {
  const params = kdf.settableParams.map(describeParam).join("");
  return `${kdf.names.join(", ")}\n  ${kdf.description}; provider: ${kdf.provider}\n${params}`;
}

function toControls(flag: string, value: string): Control[] {
  if (SHORTHANDS.some((name) => name === flag)) return [[flag, value]];
  if (flag !== "kdfopt") return [];
  const colon = value.indexOf(":");
  // The value is not quoted, as it may be a secret.
  if (colon < 0) throw new UsageError("-kdfopt takes NAME:VALUE, with a colon", [LIST_HINT]);
  // Runtimes put U+FFFD for every byte that is not UTF-8, so different secrets would give one key.
  if (value.includes("\ufffd")) {
    throw new UsageError("a -kdfopt value is not UTF-8 text", ["Give its bytes as hexNAME:VALUE."]);
  }
  return [[value.slice(0, colon), value.slice(colon + 1)]];
}

/**
 * OpenSSL hands all the controls over at once, and its KDFs read only the first for a parameter
 * that does not append, preferring its main name to an alias. This drops the others, and says so.
 */
function dropRepeats(kdf: Kdf, controls: Control[]): Control[] {
  const dropped = new Set<Control>();
  for (const param of kdf.settableParams.filter(({ appends }) => !appends)) {
    const given = [...new Set([...param.controls, param.name])].flatMap((wanted) =>
      controls.filter(([name]) => name === wanted || name === `hex${wanted}`)
    );
    if (given.length < 2) continue;
    warn(`sealkit: ${param.controls[0]} is repeated; as in OpenSSL, only the first counts\n`);
    for (const control of given.slice(1)) dropped.add(control);
  }
  return controls.filter((control) => !dropped.has(control));
}

/** Writes `0A:1B:...` and an empty line, in pieces, since a long key would not fit in a string. */
async function writeHex(write: Write, key: Uint8Array): Promise<void> {
  const digits = "0123456789ABCDEF";
  const encoder = new TextEncoder();
  for (let start = 0; start < key.length; start += 65536) {
    let text = "";
    for (const byte of key.subarray(start, start + 65536)) {
      text += `:${digits[byte >> 4]}${digits[byte & 15]}`;
    }
    await write([encoder.encode(start === 0 ? text.slice(1) : text)]);
  }
  await write([encoder.encode("\n\n")]);
}

async function execute(args: string[]): Promise<void> {
  const { flags, ordered, operands } = parseOpensslFlags(KDF, args);
  if (operands.length > 1) throw new UsageError("name one KDF, after all the options");
  if (flags.list) {
    const kdfs = operands.length > 0 ? [getKdf(operands[0])] : listKdfs();
    return await print(kdfs.map(describeKdf).join("\n"));
  }
  if (operands.length === 0) throw new UsageError("name a KDF, after the options", [LIST_HINT]);
  const kdf = getKdf(operands[0]);
  if (!/^0*[1-9]\d*$/.test(flags.keylen ?? "")) {
    throw new UsageError("-keylen must give the number of bytes to derive, 1 or more");
  }
  // Which value OpenSSL takes for these is left to chance.
  for (const flag of SHORTHANDS) {
    if (flags[flag].length > 1) throw new UsageError(`give -${flag} only once`);
  }
  const context = kdf.createContext();
  const controls = ordered.flatMap(([flag, value]) => toControls(flag, value));
  for (const [name, value] of dropRepeats(kdf, controls)) context.setString(name, value);
  const output = { flag: "-out", force: flags.f, secret: true, binary: flags.binary };
  await checkOutput(flags.out, output);
  const key = await context.derive(Number(flags.keylen));
  context.dispose();
  await withOutput(
    flags.out,
    output,
    (write) => flags.binary ? write([key]) : writeHex(write, key),
  );
}

/** Runs `sealkit kdf`. */
export async function run(args: string[]): Promise<void> {
  try {
    await execute(args);
  } catch (error) {
    // Every input is on the command line, so a name that is not known is wrong usage.
    if (!(error instanceof SealkitError) || error.code !== "UNSUPPORTED") throw error;
    throw new UsageError(error.message, [LIST_HINT]);
  }
}

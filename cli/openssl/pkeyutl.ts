// sealkit pkeyutl
import { resolve } from "node:path";
import { attempt } from "../../file/failures.ts";
import { type Bytes, ownBytes } from "../../internal/bytes.ts";
import { getDigest } from "../../internal/digests.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { type PrivateKey, privateKeyOf, type PublicKey, publicKeyOf } from "../../pkey/key.ts";
import {
  decapsulate,
  decrypt,
  derive,
  encapsulate,
  encrypt,
  sign,
  verify,
  verifyRecover,
} from "../../pkey/operations.ts";
import { RefusalError, UsageError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { isStdin, openOrigin, readSmallFile } from "../commands/input.ts";
import type { FlagValues } from "../table.ts";
import { choiceOf, countOf, parseKeyFlags, readKey } from "./keys.ts";
import { checkOutput, type OutputOptions, writeOutput } from "../commands/output.ts";
import { notice, print } from "../terminal/messages.ts";
import { PKEYUTL } from "./table.ts";

type Flags = FlagValues<typeof PKEYUTL.flags>;

const OPERATIONS = [
  "sign",
  "verify",
  "verifyrecover",
  "encrypt",
  "decrypt",
  "derive",
  "encap",
  "decap",
] as const;
type Operation = typeof OPERATIONS[number];

/** The longest input that is held in memory. RSA, DSA and ECDSA hash a message as it is read. */
const MAX_MESSAGE = 2 ** 30;
const MAX_DIGEST = 64;
const MAX_SIGNATURE = 65536;

/** The operation that the flags ask for, once they are found to fit it. */
function operationOf(flags: Flags): Operation {
  const named = OPERATIONS.filter((name) => flags[name]);
  if (named.length > 1) throw new UsageError(`-${named[0]} does not go with -${named[1]}`);
  const operation = named[0] ?? (flags.kdf === undefined ? "sign" : "derive");
  const keyed = flags.kdf === undefined;
  const signs = operation === "sign" || operation === "verify";
  const needed = {
    inkey: keyed,
    sigfile: operation === "verify",
    peerkey: keyed && operation === "derive",
    kdflen: !keyed,
    secret: operation === "encap",
  };
  const raw = flags.rawin || flags.digest !== undefined;
  const allowed = {
    ...needed,
    rawin: signs,
    digest: signs,
    rev: !raw,
    kdf: operation === "derive",
    secret: operation === "encap" || operation === "decap",
    kemop: operation === "encap" || operation === "decap",
  };
  const task = keyed || operation !== "derive" ? operation : "kdf";
  for (const [name, fits] of Object.entries(allowed)) {
    const given = flags[name as keyof Flags];
    if (!fits && given) {
      throw new UsageError(`-${name} does not go with -${name === "rev" ? "rawin" : task}`);
    }
    if (needed[name as keyof typeof needed] && !given) {
      throw new UsageError(`-${task} needs -${name}`);
    }
  }
  choiceOf("keyform", flags.keyform, ["pem", "der"]);
  choiceOf("peerform", flags.peerform, ["pem", "der"]);
  const files = [flags.inkey, flags.peerkey, flags.sigfile].filter((path) => path !== undefined);
  const reads = operation !== "derive" && operation !== "encap";
  if ([...files, ...reads ? [flags.in] : []].filter(isStdin).length > 1) {
    throw new UsageError("standard input can stand for only one file");
  }
  return operation;
}

async function readInput(flags: Flags): Promise<Bytes> {
  const path = flags.in;
  // A file's size is known, so there is no need to fill the memory before refusing it.
  if (!isStdin(path) && attempt(`read ${path}`, () => host.stat(path)).size > MAX_MESSAGE) {
    throw new RefusalError(
      `${path} is too large: this operation takes ${MAX_MESSAGE} bytes at most`,
    );
  }
  const bytes = await readSmallFile(path, MAX_MESSAGE, "this operation");
  return flags.rev ? bytes.reverse() : bytes;
}

async function hashInput(path: string | undefined, name: string): Promise<Bytes> {
  const digest = getDigest(name);
  const crypto = nodeCrypto();
  const native = digest.name.toLowerCase();
  const hash = crypto.getHashes().includes(native)
    ? crypto.createHash(native)
    : digest.hash.create();
  const input = await openOrigin(path);
  const buffer = new Uint8Array(2 ** 20);
  for (let count; (count = await input.read(buffer)) > 0;) hash.update(buffer.subarray(0, count));
  return ownBytes(hash.digest());
}

/** What to sign or verify, and the options that say what it is. */
async function signedData(flags: Flags, key: PublicKey): Promise<[data: Bytes, options: object]> {
  const named = flags.digest === undefined ? [] : [`digest:${flags.digest}`];
  const controls = [...named, ...flags.pkeyopt];
  const raw = flags.rawin || named.length > 0;
  // These always sign the message, and SM2 hashes the key together with it.
  if (/^(Ed|ML-|SLH-)/.test(key.type) || (raw && !/^(RSA|DSA|EC)/.test(key.type))) {
    return [await readInput(flags), { controls }];
  }
  if (!raw) {
    const data = await readInput(flags);
    // DSA and ECDSA would cut a long input short, and so sign only the start of a file.
    if (data.length <= MAX_DIGEST || key.type.startsWith("RSA")) {
      return [data, { controls, prehashed: true }];
    }
    throw new UsageError(`the input has ${data.length} bytes, too many for a digest`, [
      "-rawin hashes a message first.",
    ]);
  }
  const digest = controls.filter((text) => /^digest:/i.test(text)).at(-1)?.slice(7) ??
    key.details.digest ?? "SHA256";
  return [await hashInput(flags.in, digest), { controls, digest, prehashed: true }];
}

async function deriveWithKdf(flags: Flags): Promise<Bytes> {
  const { getKdf } = await import("../../kdf/mod.ts");
  const context = getKdf(flags.kdf!).createContext();
  for (const option of flags.pkeyopt) {
    const [, name, value] = /^([^:]*):(.*)$/s.exec(option) ?? [];
    if (name === undefined) throw new UsageError("-pkeyopt takes NAME:VALUE");
    context.setString(name, value);
  }
  return await context.derive(countOf("kdflen", flags.kdflen!));
}

async function perform(
  operation: Exclude<Operation, "encap">,
  flags: Flags,
  key: PrivateKey | PublicKey,
): Promise<Bytes | string> {
  // The options' type depends on the key's, which is known only now.
  const options = { controls: flags.pkeyopt } as never;
  switch (operation) {
    case "sign": {
      const signer = privateKeyOf(key);
      const [data, options] = await signedData(flags, signer.publicKey);
      return await sign(signer, data, options as never);
    }
    case "verify": {
      const signature = await readSmallFile(flags.sigfile, MAX_SIGNATURE, "a signature");
      const [data, options] = await signedData(flags, publicKeyOf(key));
      if (await verify(key, signature, data, options as never)) {
        return "Signature Verified Successfully\n";
      }
      await print("Signature Verification Failure\n");
      throw new RefusalError("the signature does not match the input and the key");
    }
    case "verifyrecover":
      return await verifyRecover(key, await readInput(flags), options);
    case "encrypt":
      return await encrypt(key, await readInput(flags), options);
    case "decrypt":
      return await decrypt(privateKeyOf(key), await readInput(flags), options);
    case "decap":
      return await decapsulate(privateKeyOf(key), await readInput(flags), options);
    case "derive":
      return await derive(privateKeyOf(key), publicKeyOf(await readKey(flags.peerkey)), options);
  }
}

/** OpenSSL's hex dump: an offset, 16 bytes, and the same as text. */
function hexDump(bytes: Uint8Array): string {
  let dump = "";
  for (let offset = 0; offset < bytes.length; offset += 16) {
    const row = [...bytes.subarray(offset, offset + 16)];
    const cells = row.map((byte, i) => byte.toString(16).padStart(2, "0") + (i === 7 ? "-" : " "));
    const text = String.fromCharCode(...row).replace(/[^ -~]/g, ".");
    dump += `${offset.toString(16).padStart(4, "0")} - ${cells.join("").padEnd(50)}${text}\n`;
  }
  return dump;
}

/** Says so on a terminal where a default here is not OpenSSL's, and the flags leave it to apply. */
function noteDifference(operation: Operation, flags: Flags, type: string): void {
  const lacks = (name: RegExp): boolean => !flags.pkeyopt.some((text) => name.test(text));
  if (host.columns() === undefined) return;
  if (type === "RSA" && /^..crypt$/.test(operation) && lacks(/^rsa_padding_mode:/i)) {
    notice(
      "the padding is OAEP, and OpenSSL's default is not; give both -pkeyopt rsa_padding_mode:oaep",
    );
  }
  const hashes = flags.rawin || flags.digest !== undefined;
  if (type === "SM2" && hashes && lacks(/^(hex)?distid:/i)) {
    notice("the identifier is empty; for OpenSSL 4's, add -pkeyopt distid:1234567812345678");
  }
}

/** The results of the operation: one, or for -encap the ciphertext and then the secret. */
async function resultsOf(operation: Operation, flags: Flags): Promise<(Bytes | string)[]> {
  if (flags.kdf !== undefined) return [await deriveWithKdf(flags)];
  const read = await readKey(flags.inkey, flags.passin);
  const key = read.kind === "private" && !flags.pubin && !flags.certin ? read : publicKeyOf(read);
  noteDifference(operation, flags, key.type);
  if (operation !== "encap") return [await perform(operation, flags, key)];
  const { ciphertext, secret } = await encapsulate(key, { controls: flags.pkeyopt });
  return [ciphertext, secret];
}

/** Where each of those results goes. */
function outputsOf(
  operation: Operation,
  flags: Flags,
): [path: string | undefined, OutputOptions][] {
  const binary = !flags.hexdump && !["verify", "verifyrecover", "decrypt"].includes(operation);
  const secret = ["decrypt", "derive", "decap"].includes(operation);
  const out = { flag: "-out", force: flags.f, secret, text: true, binary };
  if (flags.secret === undefined) return [[flags.out, out]];
  const named = { ...out, flag: "-secret", secret: true };
  if (operation === "decap") {
    if (flags.out === undefined) return [[flags.secret, named]];
    throw new UsageError("-decap writes to -secret or to -out, not to both");
  }
  if (resolve(flags.out ?? "-") !== resolve(flags.secret)) {
    return [[flags.out, out], [flags.secret, named]];
  }
  throw new UsageError("-out and -secret name the same file");
}

export async function run(args: string[]): Promise<void> {
  const { flags } = parseKeyFlags(PKEYUTL, args);
  const operation = operationOf(flags);
  const outputs = outputsOf(operation, flags);
  for (const output of outputs) await checkOutput(...output);
  const results = await resultsOf(operation, flags);
  // The secret comes first, so that no ciphertext is left whose secret is lost.
  for (const [index, [path, options]] of [...outputs.entries()].reverse()) {
    const result = results[index];
    const dumps = flags.hexdump && typeof result !== "string";
    await writeOutput(path, dumps ? hexDump(result) : result, options);
  }
}

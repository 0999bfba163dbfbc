// sealkit keygen
import { formatSecretKey } from "../../stream/slots/key_text.ts";
import { generateSecretKey } from "../../stream/slots/secret_key.ts";
import { UsageError } from "../errors.ts";
import { choose, parseFlags } from "../flags.ts";
import type { FlagValues } from "../table.ts";
import { host } from "../terminal/host.ts";
import { print, warn } from "../terminal/messages.ts";
import { checkOnePassphrase } from "./key_flags.ts";
import { readKeyFile, readPassphrases } from "./key_sources.ts";
import { parseKeyFile, passphraseKeys } from "./keys.ts";
import { refuseFlags } from "./many_flags.ts";
import { checkOutput, isStdout, writeOutput } from "./output.ts";
import { KEYGEN } from "./table.ts";

async function newKey(type: string): Promise<{ text: string; recipient?: string }> {
  if (type === "secret") return { text: `${formatSecretKey(generateSecretKey())}\n` };
  const { exportKey, generateKey } = await import("../../pkey/mod.ts");
  const key = await generateKey(type === "x25519" ? "X25519" : "MLKEM768-X25519");
  const recipient = await exportKey(key.publicKey, { format: "age" });
  // The layout of age-keygen, so that age reads the file too.
  return {
    text: `# public key: ${recipient}\n${await exportKey(key, { format: "age" })}\n`,
    recipient,
  };
}

/** The key file as an armored age file, which is what age makes of one under a passphrase. */
async function protect(text: string, passphrases: readonly string[]): Promise<Uint8Array> {
  const { sealAge } = await import("../../stream/age/seal_stream.ts");
  return await sealAge(await passphraseKeys(passphrases), text, { armor: true });
}

async function printRecipients(
  flags: FlagValues<typeof KEYGEN.flags>,
  path?: string,
): Promise<void> {
  refuseFlags(flags, ["type"], "does not go with -y");
  const file = await readKeyFile(path);
  await checkOutput(flags.output, {});
  const { formatRecipients } = await import("../../keyring/public_keys.ts");
  const passphrases = await readPassphrases(flags);
  const lines = await parseKeyFile(file, passphrases, (it) => formatRecipients(file.contents, it));
  await writeOutput(flags.output, `${lines.join("\n")}\n`);
}

export async function run(args: string[]): Promise<void> {
  const { flags, path } = parseFlags(KEYGEN, args);
  if (flags.public) return await printRecipients(flags, path);
  if (path !== undefined) throw new UsageError("keygen reads no input; -o names the key file");
  const type = choose("--type", flags.type, KEYGEN.flags.type.choices!) ?? "secret";
  const options = { secret: true };
  checkOnePassphrase(flags);
  await checkOutput(flags.output, options);
  const passphrases = await readPassphrases(flags, { confirm: true });
  const { text, recipient } = await newKey(type);
  const locked = passphrases.length > 0;
  await writeOutput(flags.output, locked ? await protect(text, passphrases) : text, options);
  if (recipient && !isStdout(flags.output)) await print(`${recipient}\n`);
  else if (recipient && (locked || !host.stdout.isTerminal())) warn(`Public key: ${recipient}\n`);
  if (locked || !isStdout(flags.output) || host.windows) return;
  const { kind, mode } = host.stdout.stat();
  if (kind === "file" && mode & 0o044) {
    warn("sealkit: warning: other users can read this key file; -o FILE makes a private one\n");
  }
}

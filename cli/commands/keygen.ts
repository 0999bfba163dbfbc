// sealkit keygen
import { UsageError } from "../errors.ts";
import { choose, parseFlags } from "../flags.ts";
import { host } from "../terminal/host.ts";
import { checkOutput, isStdout, writeOutput } from "./output.ts";
import { print, warn } from "../terminal/messages.ts";

const HELP = `Usage: sealkit keygen [--type TYPE] [-o FILE]

Makes a key. An existing file is never replaced.

  --type secret             one key that seals and opens, as 64 hex digits (the default)
  --type x25519             a key pair: its recipient seals, and the file opens
  --type mlkem768x25519     the same, and resists a quantum computer
  -o, --output FILE         the key file, with mode 0600; standard output by default

A key pair's recipient is printed, and is also in a comment in its file.
`;

async function secretKey(): Promise<string> {
  const { generateSecretKey } = await import("../../stream/slots/secret_key.ts");
  return Array.from(generateSecretKey(), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function keyPair(type: "X25519" | "MLKEM768-X25519"): Promise<[string, string]> {
  const { exportKey, generateKey } = await import("../../pkey/mod.ts");
  const key = await generateKey(type);
  const options = { format: "age" } as const;
  return [await exportKey(key, options), await exportKey(key.publicKey, options)];
}

export async function run(args: string[]): Promise<void> {
  const { flags, path, help } = parseFlags("keygen", args, { type: "value", output: "value" });
  if (help) return await print(HELP);
  if (path !== undefined) {
    throw new UsageError("keygen reads no input; -o names the key file");
  }
  const type = choose("--type", flags.type, ["secret", "x25519", "mlkem768x25519"]) ??
    "secret";
  const options = { secret: true };
  checkOutput(flags.output, options);
  if (type === "secret") {
    await writeOutput(flags.output, `${await secretKey()}\n`, options);
  } else {
    const [secret, recipient] = await keyPair(type === "x25519" ? "X25519" : "MLKEM768-X25519");
    // The layout of age-keygen, so that age reads the file too.
    await writeOutput(flags.output, `# public key: ${recipient}\n${secret}\n`, options);
    if (!isStdout(flags.output)) await print(`${recipient}\n`);
    else if (!host.stdout.isTerminal()) warn(`Public key: ${recipient}\n`);
  }
  if (!isStdout(flags.output) || host.windows) return;
  const { kind, mode } = host.stdout.stat();
  if (kind === "file" && mode & 0o044) {
    warn("sealkit: warning: other users can read this key file; -o FILE makes a private one\n");
  }
}

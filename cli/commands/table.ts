// sealkit's own commands and their flags.
import { choice, type Command, list, section, toggle, value } from "../table.ts";

const PASSPHRASES = {
  "passphrase": toggle("ask for a passphrase on the terminal", "p"),
  "passphrase-file": list("FILE", "take the passphrase from a file of one line"),
  "passphrase-env": list("NAME", "take the passphrase from an environment variable"),
};

/** The flags that name keys. */
export const KEY_FLAGS = {
  "key": list("FILE", "a secret key, or private keys: age, SSH, PEM, JWK or PKCS#12", "k"),
  "key-env": list("NAME", "the same, from an environment variable"),
  "recipient": list(
    "FILE|KEY",
    "public keys to seal to: age1..., an SSH key, or a file of keys",
    "r",
  ),
  ...PASSPHRASES,
};

const OPENING_KEYS = section("KEYS, of which one has to fit", {
  ...KEY_FLAGS,
  // It is taken so that its refusal can say why.
  "recipient": list("FILE|KEY", "", "r"),
  "no-cost-limit": toggle("spend on a passphrase whatever memory and time the file asks for"),
});

const NEW_KEYS = section('NEW-KEYS, as for "sealkit seal"', {
  "to-key": list("FILE", "as --key"),
  "to-key-env": list("NAME", "as --key-env"),
  "to-recipient": list("FILE|KEY", "as --recipient"),
  "to-passphrase": toggle("as --passphrase"),
  "to-passphrase-file": list("FILE", "as --passphrase-file"),
  "to-passphrase-env": list("NAME", "as --passphrase-env"),
});

const OUTPUT = {
  output: value("FILE", "a file or an s3:// object; standard output by default", "o"),
  force: toggle("replace the output if it exists", "f"),
};

const CONTEXT = { context: value("TEXT", "the context that it was sealed with") };

const QUEUE = {
  "queue": value("URL", "the Redis that workers listen to, as redis://HOST:PORT"),
  "queue-key": value("FILE", "the secret key that jobs and results are sealed under"),
};

/** The flags for trees and buckets. */
export const MANY_FLAGS = section("FOLDERS AND BUCKETS", {
  "recursive": toggle("every file in IN, which like -o is a folder or an s3:// prefix"),
  "dry-run": toggle("list the work, and do none of it"),
  "json": toggle("print a line of JSON for each file"),
  "jobs": value("N", "how many files, or parts of one object, are under way at once"),
  "part-size": value("N", "the bytes in each part of one object, from 5M; 8M by default"),
  ...QUEUE,
});

function command<const C extends Command>(description: C): C {
  return description;
}

export const KEYGEN = command({
  name: "keygen",
  summary: "make a secret key or a key pair",
  usage: ["[--type NAME] [-p] [-o FILE]", "-y [FILE]"],
  about: "Makes a key. An existing file is never replaced.",
  flags: {
    "type": choice(
      ["secret", "x25519", "mlkem768x25519"],
      "secret, the default, is one key that seals and opens; x25519 is a key pair, whose " +
        "recipient seals; mlkem768x25519 is one that resists a quantum computer",
    ),
    "output": value("FILE", "the key file, with mode 0600; standard output by default", "o"),
    ...PASSPHRASES,
    "passphrase": toggle("write the key under a passphrase, which is asked for", "p"),
    "public": toggle("make no key, and print the recipient of each key in FILE", "y"),
  },
  notes: ["A key pair's recipient is printed, and is also in a comment in its file."],
});

export const SEAL = command({
  name: "seal",
  summary: "encrypt a file, a stream or a tree",
  usage: ["KEYS [OPTIONS] [IN]", "KEYS --recursive [OPTIONS] -o DEST SRC"],
  about: "Encrypts IN, which is a file or an s3:// object, or standard input.",
  flags: {
    ...section("KEYS, any one of which will open the result", KEY_FLAGS),
    ...OUTPUT,
    "context": value("TEXT", "what the data is for; it is not stored, and opening needs it"),
    "cipher": choice(
      ["aes-256-gcm", "chacha20-poly1305"],
      "aes-256-gcm (the default) or chacha20-poly1305",
    ),
    "chunk-size": value("N", "a power of two from 1K to 16M; 64K by default"),
    "format": choice(["sealkit", "age"], "sealkit (the default) or age"),
    "armor": toggle("write an age file as ASCII text", "a"),
    "resume": value("FILE", "keep the plan of an upload here, so that the same line continues it"),
    ...MANY_FLAGS,
  },
});

export const OPEN = command({
  name: "open",
  summary: "decrypt it",
  usage: ["KEYS [OPTIONS] [IN]", "KEYS --recursive [OPTIONS] -o DEST SRC"],
  about:
    "Decrypts IN, or standard input: a sealed file or an age file. Without KEYS, it asks for " +
    "the passphrase of a file that has one.",
  flags: {
    ...OPENING_KEYS,
    ...OUTPUT,
    ...CONTEXT,
    range: value(
      "FIRST-LAST",
      "only these bytes, counted from 0, both included; FIRST- runs to the end, and -N is the " +
        "last N bytes",
    ),
    ...MANY_FLAGS,
  },
  notes: [
    "An output file has mode 0600, and appears only if all is well. Standard output gets each " +
    "chunk as soon as it is verified, so there the exit status tells whether the data is " +
    "complete. A terminal gets only plain text, unless -o - asks for more.",
  ],
});

export const VERIFY = command({
  name: "verify",
  summary: "check that it opens, and write nothing",
  usage: ["KEYS [OPTIONS] [IN]"],
  about: "Checks that all of IN, or of standard input, opens. No plaintext is written.",
  flags: { ...OPENING_KEYS, ...CONTEXT, ...MANY_FLAGS },
});

export const INSPECT = command({
  name: "inspect",
  summary: "show its header, without a key",
  usage: ["[--json] [IN]"],
  about: "Shows the header of IN, or of standard input: a sealed file or an age file. This takes " +
    "no key, so nothing that it shows is verified.",
  flags: { json: toggle("print one JSON object") },
});

export const REWRAP = command({
  name: "rewrap",
  summary: "change the keys that open it",
  usage: ["KEYS NEW-KEYS [OPTIONS] [IN]", "KEYS NEW-KEYS [--recursive] --in-place IN"],
  about: "Gives a sealed file a new header, so that only NEW-KEYS open it. With --in-place, a " +
    "file is replaced once every chunk of its copy is verified. Otherwise the chunks are not " +
    'checked: run "sealkit verify" on the copy before you delete the original.',
  flags: {
    ...OPENING_KEYS,
    ...NEW_KEYS,
    ...OUTPUT,
    "in-place": toggle("replace IN itself"),
    ...CONTEXT,
    ...MANY_FLAGS,
  },
});

export const WORKER = command({
  name: "worker",
  summary: "do the files that --queue hands out",
  usage: ["--queue URL --queue-key FILE KEYS [NEW-KEYS] [--jobs N]"],
  about:
    "Seals to KEYS, opens and verifies with them, and rewraps from them to NEW-KEYS, for any " +
    "command with the same --queue and --queue-key. On SIGTERM it finishes what it holds.",
  flags: {
    ...QUEUE,
    jobs: value("N", "how many jobs of each kind it holds at once; 8 by default"),
    ...OPENING_KEYS,
    ...section("KEYS, of which one has to fit", { recipient: KEY_FLAGS.recipient }),
    ...NEW_KEYS,
  },
});

export const COMPLETIONS = command({
  name: "completions",
  summary: "print completions for a shell",
  usage: ["bash|zsh|fish"],
  about: "Prints a script that completes sealkit's commands and flags.",
  flags: {},
  operands: ["bash", "zsh", "fish"],
  notes: [
    "  sealkit completions bash > ~/.local/share/bash-completion/completions/sealkit",
    '  sealkit completions zsh > "${fpath[1]}/_sealkit"',
    "  sealkit completions fish > ~/.config/fish/completions/sealkit.fish",
  ],
});

export const MAN = command({
  name: "man",
  summary: "print the man page",
  usage: [""],
  about: "Prints the man page, as roff.",
  flags: {},
  operands: [],
  notes: ["  sealkit man | man -l -"],
});

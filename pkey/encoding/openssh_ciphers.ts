// How a passphrase protects an OpenSSH private key: bcrypt-pbkdf, and any cipher of `ssh-keygen -Z`.
import { poly1305 } from "@noble/ciphers/_poly1305.js";
import { cbc, ctr, gcm } from "@noble/ciphers/aes.js";
import { chacha20orig } from "@noble/ciphers/chacha.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { type Bytes, concatBytes, equalBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { Pacer } from "../../internal/pacer.ts";
import { type Decrypt, wrongPassphrase } from "./forms.ts";
import { malformedSsh, SshReader } from "./ssh_wire.ts";
import { hasTripleDes, tripleDesBlocks } from "./triple_des.ts";

/** The most rounds that a key may ask for. ssh-keygen writes 16 or 24, unless `-a` says more. */
const MAX_ROUNDS = 2048;
const HASH_LENGTH = 32;
const REWRITE = "rewrite a copy with: ssh-keygen -p -a 24 -Z aes256-ctr -f COPY";

interface SshCipher {
  readonly keyLength: number;
  readonly ivLength: number;
  readonly tagLength?: number;
  /** Throws if the tag is wrong. */
  decrypt(key: Bytes, iv: Bytes, ciphertext: Bytes, tag: Bytes): Uint8Array;
}

/** OpenSSH's own construction (PROTOCOL.chacha20poly1305), for packet 0 and without a length. */
function openChaCha(keys: Bytes, _iv: Bytes, ciphertext: Bytes, tag: Bytes): Uint8Array {
  const [key, nonce] = [keys.subarray(0, 32), new Uint8Array(8)];
  const macKey = chacha20orig(key, nonce, new Uint8Array(32));
  if (!equalBytes(poly1305(ciphertext, macKey), tag)) throw wrongPassphrase();
  return chacha20orig(key, nonce, ciphertext, undefined, 1);
}

function findCipher(name: string): SshCipher | undefined {
  if (name === "chacha20-poly1305@openssh.com") {
    return { keyLength: 64, ivLength: 0, tagLength: 16, decrypt: openChaCha };
  }
  if (name === "3des-cbc" && hasTripleDes()) {
    return { keyLength: 24, ivLength: 8, decrypt: tripleDesBlocks };
  }
  const [, bits, mode] = /^aes(128|192|256)-(ctr|cbc|gcm@openssh\.com)$/.exec(name) ?? [];
  if (!mode) return undefined;
  const keyLength = Number(bits) / 8;
  if (mode.startsWith("gcm")) {
    const decrypt: SshCipher["decrypt"] = (key, iv, data, tag) =>
      gcm(key, iv).decrypt(concatBytes(data, tag));
    return { keyLength, ivLength: 12, tagLength: 16, decrypt };
  }
  const decrypt: SshCipher["decrypt"] = (key, iv, data) =>
    (mode === "ctr" ? ctr(key, iv) : cbc(key, iv, { disablePadding: true })).decrypt(data);
  return { keyLength, ivLength: 16, decrypt };
}

/**
 * bcrypt-pbkdf. The library's own `pbkdf` would hold the event loop for all its rounds, so its hash
 * is run here round by round. That is PBKDF2, but for the blocks of output, which are interleaved.
 */
async function bcryptPbkdf(
  passphrase: Bytes,
  { salt, rounds }: { salt: Bytes; rounds: number },
  length: number,
  signal?: AbortSignal,
): Promise<Bytes> {
  // @ts-ignore: the package has no type declarations.
  const { hash } = (await import("bcrypt-pbkdf")).default;
  const pacer = new Pacer(signal, undefined, 1);
  const blocks = Math.ceil(length / HASH_LENGTH);
  const [secret, step] = [sha512(passphrase), new Uint8Array(HASH_LENGTH)];
  const output = new Uint8Array(blocks * HASH_LENGTH);
  try {
    for (let block = 0; block < blocks; block++) {
      const first = concatBytes(salt, Uint8Array.of(0, 0, 0, block + 1));
      for (let round = 0; round < rounds; round++) {
        if (pacer.due) await pacer.pause();
        hash(secret, sha512(round === 0 ? first : step), step);
        step.forEach((byte, i) => output[i * blocks + block] ^= byte);
      }
    }
    return output.slice(0, length);
  } finally {
    wipe(secret, step, output);
  }
}

/** Checks how a key is protected, and returns the step that needs the passphrase. */
export function readProtection(
  { cipher: name, kdf, options }: { cipher: string; kdf: string; options: Bytes },
  ciphertext: Bytes,
  tag: Bytes,
): Decrypt {
  const cipher = findCipher(name);
  if (!cipher || kdf !== "bcrypt") {
    throw new SealkitError(
      "UNSUPPORTED",
      `the SSH key is encrypted with ${cipher ? kdf : name}, which cannot be read here; ${REWRITE}`,
    );
  }
  const reader = new SshReader(options);
  const cost = { salt: reader.bytes(), rounds: reader.uint32() };
  reader.end();
  if (cost.rounds === 0 || cost.salt.length === 0) throw malformedSsh("it has no salt or rounds");
  if (tag.length !== (cipher.tagLength ?? 0)) throw malformedSsh("its length is wrong");
  if (cost.rounds > MAX_ROUNDS) {
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `an SSH key may take at most ${MAX_ROUNDS} rounds of bcrypt, not ${cost.rounds}; ${REWRITE}`,
    );
  }
  const { keyLength, ivLength, decrypt } = cipher;
  return async (passphrase, signal) => {
    const derived = await bcryptPbkdf(passphrase, cost, keyLength + ivLength, signal);
    const [key, iv] = [derived.subarray(0, keyLength), derived.subarray(keyLength)];
    try {
      return decrypt(key, iv, ciphertext, tag) as Bytes;
    } catch {
      throw wrongPassphrase();
    } finally {
      wipe(derived);
    }
  };
}

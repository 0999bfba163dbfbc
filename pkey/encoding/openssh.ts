// OpenSSH's private key file (PROTOCOL.key in its sources). It is read, and never written.
//
//   "openssh-key-v1\0", cipher, KDF, the KDF's options, a count of 1, the public key, and
//   encrypted: a check number twice, the private key, a comment, padding
import { type Bytes, equalBytes, utf8, wipe } from "../../internal/bytes.ts";
import type { PrivateKey } from "../key.ts";
import { checkPair, type Codec, type LockedKeys, wrongPassphrase } from "./forms.ts";
import { readSshPrivateKey, readSshPublicKey } from "./ssh_key.ts";
import { malformedSsh, SshReader } from "./ssh_wire.ts";

const MAGIC = "openssh-key-v1\0";

/** The key in the secret part, or `undefined` if its check numbers differ. */
async function readSecret(codecs: readonly Codec[], part: Bytes): Promise<PrivateKey | undefined> {
  const reader = new SshReader(part);
  if (!equalBytes(reader.take(4), reader.take(4))) return undefined;
  const key = await readSshPrivateKey(codecs, reader);
  reader.bytes();
  if (reader.take().every((byte, i) => byte === i + 1)) return key;
  throw malformedSsh("its padding is wrong");
}

/** Reads the bytes of an `OPENSSH PRIVATE KEY` block. */
export async function readOpenSsh(
  codecs: readonly Codec[],
  bytes: Bytes,
): Promise<PrivateKey[] | LockedKeys> {
  const reader = new SshReader(bytes);
  if (!equalBytes(reader.take(MAGIC.length), utf8(MAGIC))) {
    throw malformedSsh("it does not start with openssh-key-v1");
  }
  const protection = { cipher: reader.name(), kdf: reader.name(), options: reader.bytes() };
  if (reader.uint32() !== 1) throw malformedSsh("its count of keys is not 1");
  const publicKey = await readSshPublicKey(codecs, reader.bytes());
  const part = reader.bytes();
  if (protection.cipher === "none") {
    reader.end();
    const key = await readSecret(codecs, part);
    if (key) return [checkPair(key, publicKey)];
    throw malformedSsh("its check numbers differ");
  }
  const { readProtection } = await import("./openssh_ciphers.ts");
  const decrypt = readProtection(protection, part, reader.take());
  return {
    publicKey,
    async unlock(passphrase, signal): Promise<PrivateKey[]> {
      const plain = await decrypt(passphrase, signal);
      const key = await readSecret(codecs, plain).finally(() => wipe(plain));
      if (key) return [checkPair(key, publicKey)];
      throw wrongPassphrase();
    },
  };
}

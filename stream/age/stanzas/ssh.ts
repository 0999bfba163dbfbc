// The `ssh-ed25519` and `ssh-rsa` stanzas. Their first argument is a short hash of the public key.
import { sha256 } from "@noble/hashes/sha2.js";
import { type Bytes, EMPTY, utf8 } from "../../../internal/bytes.ts";
import type { SealkitError } from "../../../internal/errors.ts";
import { hkdfSha256 } from "../../../kdf/hkdf_sha256.ts";
import { x25519Twin } from "../../../pkey/ed25519/twin.ts";
import { sshFormOf } from "../../../pkey/encoding/ssh_wire.ts";
import type { PrivateKey, PublicKey } from "../../../pkey/key.ts";
import { decrypt, encrypt } from "../../../pkey/operations.ts";
import type { RsaEncryptOptions } from "../../../pkey/rsa/options.ts";
import { type AgeStanza, encodeField, malformedHeader } from "../header.ts";
import type { KeyStanza } from "./common.ts";
import { type Agreement, unwrapX25519, wrapX25519 } from "./x25519.ts";

function tagOf(key: PublicKey | PrivateKey): string {
  return encodeField(sha256(sshFormOf(key)!.blob).subarray(0, 4));
}

function names(key: PublicKey | PrivateKey, { args }: AgeStanza): boolean {
  return args[0] === tagOf(key);
}

function agreementOf(key: PublicKey | PrivateKey): Agreement {
  const { type, blob } = sshFormOf(key)!;
  return { type, tweak: hkdfSha256(EMPTY, blob, utf8(`age-encryption.org/v1/${type}`), 32) };
}

export const ED25519: KeyStanza = {
  names,
  async wrap(key, fileKey): Promise<AgeStanza> {
    const stanza = await wrapX25519(agreementOf(key), await x25519Twin(key), fileKey);
    return { ...stanza, args: [tagOf(key), ...stanza.args] };
  },
  async unwrap(key, stanza): Promise<Bytes | undefined> {
    if (!names(key, stanza)) return undefined;
    return await unwrapX25519(agreementOf(key), await x25519Twin(key), stanza, 2);
  },
};

function oaep(): RsaEncryptOptions {
  const label = utf8("age-encryption.org/v1/ssh-rsa");
  return { padding: "oaep", digest: "sha256", mgf1Digest: "sha256", label };
}

export const RSA: KeyStanza = {
  names,
  async wrap(key, fileKey): Promise<AgeStanza> {
    const body = await encrypt(key as PublicKey<"RSA">, fileKey, oaep());
    return { type: "ssh-rsa", args: [tagOf(key)], body };
  },
  async unwrap(key, stanza): Promise<Bytes | undefined> {
    if (!names(key, stanza)) return undefined;
    if (stanza.args.length > 1) throw malformedHeader("the ssh-rsa stanza has too many arguments");
    try {
      const fileKey = await decrypt(key as PrivateKey<"RSA">, stanza.body, oaep());
      return fileKey.length === 16 ? fileKey : undefined;
    } catch (error) {
      // Four bytes of a hash may well be those of another key.
      if ((error as SealkitError).code === "AUTH_FAILED") return undefined;
      throw error;
    }
  },
};

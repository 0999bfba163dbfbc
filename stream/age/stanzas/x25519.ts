// The `X25519` stanza, and the key agreement that `ssh-ed25519` shares with it.
import { type Bytes, joinBytes, utf8, wipe } from "../../../internal/bytes.ts";
import { hkdfSha256 } from "../../../kdf/hkdf_sha256.ts";
import { generateOnce, keyJob } from "../../../pkey/context.ts";
import { type PrivateKey, type PublicKey, publicMaterial } from "../../../pkey/key.ts";
import { derive } from "../../../pkey/operations.ts";
import { x25519 } from "../../../pkey/x25519/x25519.ts";
import { type AgeStanza, encodeField } from "../header.ts";
import { checkedArgument, type KeyStanza, openBody, refuseWeakShare, sealBody } from "./common.ts";

/** A stanza's type, and the scalar that its shared secret is multiplied by, if any. */
export interface Agreement {
  readonly type: string;
  readonly tweak?: Bytes;
}

async function wrappingKey(
  { type, tweak }: Agreement,
  agreed: Bytes,
  share: Bytes,
  recipient: PublicKey | PrivateKey,
): Promise<Bytes> {
  const scalar = tweak && await x25519.privateKey(tweak);
  const shared = scalar ? await derive(scalar, x25519.publicKey(agreed)) : agreed;
  const salt = joinBytes([share, publicMaterial<Bytes>(recipient)]);
  const key = hkdfSha256(shared, salt, utf8(`age-encryption.org/v1/${type}`), 32);
  wipe(agreed, shared);
  return key;
}

/** A stanza whose one argument is an ephemeral share. */
export async function wrapX25519(
  how: Agreement,
  key: PublicKey,
  fileKey: Bytes,
): Promise<AgeStanza> {
  const ephemeral = await generateOnce<PrivateKey>(keyJob(x25519));
  const share = publicMaterial<Bytes>(ephemeral);
  const wrapping = await wrappingKey(how, await derive(ephemeral, key), share, key);
  return { type: how.type, args: [encodeField(share)], body: await sealBody(wrapping, fileKey) };
}

/** Reverses {@linkcode wrapX25519}. The share is the last of `count` arguments. */
export async function unwrapX25519(
  how: Agreement,
  key: PrivateKey,
  stanza: AgeStanza,
  count: number,
): Promise<Bytes | undefined> {
  const share = checkedArgument(stanza, { count, index: count - 1, length: x25519.publicLength });
  const agreed = await derive(key, x25519.publicKey(share)).catch(refuseWeakShare);
  return await openBody(await wrappingKey(how, agreed, share, key), stanza);
}

export const X25519: KeyStanza = {
  wrap: (key, fileKey) => wrapX25519({ type: "X25519" }, key, fileKey),
  unwrap: (key, stanza) => unwrapX25519({ type: "X25519" }, key, stanza, 1),
};

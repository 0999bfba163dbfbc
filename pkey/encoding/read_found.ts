// From a key that has been found in a file to the key itself. The rarer forms load on demand.
import { wipe } from "../../internal/bytes.ts";
import type { AnyKey } from "../key.ts";
import { readAgeKey } from "./age.ts";
import { readJwk } from "./crypto_key.ts";
import type { Found, FoundDer } from "./find_key.ts";
import type { Codec, LockedKeys } from "./forms.ts";
import { readPlain } from "./key_info.ts";

async function readBinary(
  codecs: readonly Codec[],
  found: FoundDer,
  signal: AbortSignal | undefined,
): Promise<AnyKey[] | LockedKeys> {
  const { bytes, shape } = found;
  switch (shape) {
    case "ENCRYPTED PRIVATE KEY":
      return (await import("./encrypted_key.ts")).readEncrypted(codecs, found);
    case "PKCS12":
      return await (await import("./pkcs12.ts")).readPkcs12(codecs, bytes, signal);
    case "OPENSSH PRIVATE KEY":
      return await (await import("./openssh.ts")).readOpenSsh(codecs, bytes);
    case "SSH PUBLIC KEY":
      return [await (await import("./ssh_key.ts")).readSshPublicKey(codecs, bytes)];
    default:
      return [await readPlain(codecs, bytes, shape)];
  }
}

/** The keys in `found`, or the step that needs their passphrase. It takes over the bytes. */
export async function readFound(
  codecs: readonly Codec[],
  found: Found,
  signal?: AbortSignal,
): Promise<AnyKey[] | LockedKeys> {
  if ("jwk" in found) return [await readJwk(codecs, found.jwk)];
  if ("age" in found) return [await readAgeKey(codecs, found.age)];
  let result: AnyKey[] | LockedKeys = [];
  try {
    return result = await readBinary(codecs, found, signal);
  } finally {
    if (Array.isArray(result)) wipe(found.bytes);
  }
}

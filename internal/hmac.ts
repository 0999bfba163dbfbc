import { hmac as nobleHmac } from "@noble/hashes/hmac.js";
import { borrowBytes, type Bytes, equalBytes, ownBytes, utf8 } from "./bytes.ts";
import type { Digest } from "./digests.ts";
import { SealkitError } from "./errors.ts";
import { nodeCrypto } from "./node_crypto.ts";
import { passesSelfTest, type Provider, providerOrder } from "./providers.ts";
import { subtle } from "./runtime.ts";

const nodeNames = /* @__PURE__ */ new Map<Digest, string | undefined>();

/**
 * What Node's crypto module calls `digest`, if it is there and agrees with noble. The verdict is
 * kept here because `passesSelfTest` answers asynchronously at first.
 */
export function nodeDigestName(digest: Digest): string | undefined {
  const known = nodeNames.get(digest);
  if (known || nodeNames.has(digest)) return known;
  // Deno knows some names in lower case only.
  const name = digest.name.toLowerCase();
  const probe = utf8(name);
  let works = false;
  try {
    const tag = nodeCrypto().createHmac(name, probe).update(probe).digest();
    works = equalBytes(tag, nobleHmac(digest.hash, probe, probe));
  } catch {
    // The module or the digest is missing.
  }
  nodeNames.set(digest, works ? name : undefined);
  return nodeNames.get(digest);
}

/**
 * The provider that serves small calls with `digest`. WebCrypto is taken only when pinned, since a
 * trip to its thread pool costs more than the hashing.
 */
export function hmacProvider(
  digest: Digest,
  pinned?: Provider,
  workload: "hmac" | "hkdf" = "hmac",
): Provider {
  for (const provider of providerOrder(workload, pinned)) {
    if (provider === "noble") return provider;
    if (provider === "node" ? nodeDigestName(digest) : pinned && digest.webcrypto) return provider;
  }
  throw new SealkitError("UNSUPPORTED", `the ${pinned} provider does not have ${digest.name} here`);
}

async function subtleHmac(digest: Digest, key: Bytes, data: Bytes): Promise<Bytes> {
  // WebCrypto refuses an empty key. HMAC pads keys with zeros, so one zero byte is the same key.
  const raw = key.length > 0 ? key : new Uint8Array(1);
  const algorithm = { name: "HMAC", hash: digest.webcrypto as string };
  const imported = await subtle().importKey("raw", raw, algorithm, false, ["sign"]);
  return new Uint8Array(await subtle().sign("HMAC", imported, data));
}

async function checkedSubtleHmac(digest: Digest, key: Bytes, data: Bytes): Promise<Bytes> {
  subtle(); // If it is missing, this names the cause.
  const works = await passesSelfTest(`webcrypto hmac ${digest.name}`, async () => {
    const probe = utf8(digest.name);
    return equalBytes(await subtleHmac(digest, probe, probe), nobleHmac(digest.hash, probe, probe));
  });
  try {
    if (works) return await subtleHmac(digest, key, data);
    throw new SealkitError("UNSUPPORTED", `WebCrypto's HMAC-${digest.name} does not work here`);
  } finally {
    key.fill(0);
  }
}

/**
 * HMAC (RFC 2104). The result is a promise only if `provider` is `"webcrypto"`. Either way, `key`
 * and `data` are not read after the call returns.
 */
export function hmac(
  digest: Digest,
  key: Uint8Array,
  data: Uint8Array,
  provider?: Provider,
): Bytes | Promise<Bytes> {
  switch (hmacProvider(digest, provider)) {
    case "noble":
      return nobleHmac(digest.hash, key, data) as Bytes;
    case "node":
      return ownBytes(
        nodeCrypto().createHmac(nodeDigestName(digest) as string, borrowBytes(key, "key"))
          .update(borrowBytes(data, "data")).digest(),
      );
    default:
      return checkedSubtleHmac(digest, new Uint8Array(key), new Uint8Array(data));
  }
}

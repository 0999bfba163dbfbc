import { type Bytes, copyBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { HYBRID_KEM } from "../../pkey/hpke/hybrid_kem.ts";
import type { Kem } from "../../pkey/hpke/kem.ts";
import { KEMS } from "../../pkey/hpke/suites.ts";
import type { AnyKey } from "../../pkey/key.ts";
import { unwrapHpke, wrapHpke } from "./hpke.ts";
import {
  type KeyHandle,
  privateHandle,
  privateHandles,
  publicHandle,
  publicHandles,
} from "./key_handle.ts";
import type { Identity, Recipient, Slot } from "./recipient.ts";
import { MIN_RSA_BITS, unwrapRsa, wrapRsa } from "./rsa.ts";

/** The slot for a key: HPKE with `kem`, or RSA-OAEP. Any other key is refused. */
function slotFor({ name, bits = 0 }: KeyHandle<unknown>): { type: string; kem?: Kem } {
  const kem = KEMS.find((kem) => kem.name === name);
  if (kem) return { type: "hpke", kem };
  if (name !== "RSA") {
    const known = KEMS.map((kem) => kem.name).join(", ");
    throw new SealkitError(
      "UNSUPPORTED",
      `streams cannot be sealed to ${name} keys; use ${known} or RSA (OAEP with SHA-256)`,
    );
  }
  if (bits >= MIN_RSA_BITS) return { type: "rsa-oaep" };
  throw new SealkitError(
    "INVALID_KEY",
    `an RSA key for streams needs ${MIN_RSA_BITS} bits or more, not ${bits}`,
  );
}

/**
 * A public key to seal to: X25519, MLKEM768-X25519, X448, P-256, P-384, P-521, or RSA of 2048 bits
 * or more. The first two serve age files too. A private key stands for its public key.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateKey } from "sealkit/pkey";
 * import { identity, open, recipient, seal } from "sealkit/stream";
 *
 * const key = await generateKey("MLKEM768-X25519");
 * const sealed = await seal(recipient(key.publicKey), new Uint8Array([1, 2, 3]));
 * assert.deepEqual(await open(identity(key), sealed), new Uint8Array([1, 2, 3]));
 * ```
 */
export function recipient(publicKey: AnyKey | CryptoKey | CryptoKeyPair): Recipient {
  const handle = publicHandle(publicKey);
  const { type, kem } = slotFor(handle);
  const result = Object.freeze({
    postQuantum: kem === HYBRID_KEM,
    async wrap(fileKey: Bytes): Promise<Slot> {
      const copy = copyBytes(fileKey, "the file key");
      try {
        const key = await handle.load();
        return { type, body: await (kem ? wrapHpke(kem, key, copy) : wrapRsa(key, copy)) };
      } finally {
        wipe(copy);
      }
    },
  });
  publicHandles.set(result, handle);
  return result;
}

/**
 * A private key to open with: the counterpart of {@linkcode recipient}. A non-extractable
 * `CryptoKey` works, if it is for X25519, X448, ECDH, or RSA-OAEP with SHA-256.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { identity, open, recipient, seal } from "sealkit/stream";
 *
 * const algorithm = { name: "ECDH", namedCurve: "P-256" };
 * const pair = await crypto.subtle.generateKey(algorithm, false, ["deriveBits"]);
 * const sealed = await seal(recipient(pair.publicKey), new Uint8Array([1, 2, 3]));
 * assert.deepEqual(await open(identity(pair.privateKey), sealed), new Uint8Array([1, 2, 3]));
 * ```
 */
export function identity(privateKey: AnyKey | CryptoKey | CryptoKeyPair): Identity {
  const handle = privateHandle(privateKey);
  const { type, kem } = slotFor(handle);
  const result = Object.freeze({
    async unwrap(slot: Slot): Promise<Bytes | undefined> {
      if (slot.type !== type) return undefined;
      const body = copyBytes(slot.body, "a slot's body");
      const key = await handle.load();
      return await (kem ? unwrapHpke(kem, key, body) : unwrapRsa(key, body));
    },
  });
  privateHandles.set(result, handle);
  return result;
}

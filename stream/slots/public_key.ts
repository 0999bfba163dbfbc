import { type Bytes, copyBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { AnyKey } from "../../pkey/key.ts";
import { HPKE_KEYS, unwrapHpke, wrapHpke } from "./hpke.ts";
import {
  type KeyHandle,
  privateHandle,
  privateHandles,
  publicHandle,
  publicHandles,
} from "./key_handle.ts";
import type { Identity, Recipient, Slot } from "./recipient.ts";
import { MIN_RSA_BITS, unwrapRsa, wrapRsa } from "./rsa.ts";

const HPKE_SLOT = { type: "hpke", wrap: wrapHpke, unwrap: unwrapHpke };
const RSA_SLOT = { type: "rsa-oaep", wrap: wrapRsa, unwrap: unwrapRsa };

/** The slot for a key. One that has none is refused. */
function slotFor({ name, bits = 0 }: KeyHandle<unknown>): typeof HPKE_SLOT {
  if (Object.hasOwn(HPKE_KEYS, name)) return HPKE_SLOT;
  if (name !== "RSA") {
    const known = Object.keys(HPKE_KEYS).join(", ");
    throw new SealkitError(
      "UNSUPPORTED",
      `streams cannot be sealed to ${name} keys; use ${known} or RSA (OAEP with SHA-256)`,
    );
  }
  if (bits >= MIN_RSA_BITS) return RSA_SLOT;
  throw new SealkitError(
    "INVALID_KEY",
    `an RSA key for streams needs ${MIN_RSA_BITS} bits or more, not ${bits}`,
  );
}

/** Whether `slot` can be for the key behind a recipient, as far as its type and length tell. */
export function mayFit(recipient: object, { type, body }: Slot): boolean {
  const { name, bits = 0 } = publicHandles.get(recipient)!;
  if (name === "RSA") return type === RSA_SLOT.type && body.length === Math.ceil(bits / 8);
  return type === HPKE_SLOT.type && body[0] * 256 + body[1] === HPKE_KEYS[name][0];
}

/**
 * A public key to seal to: X25519, MLKEM768-X25519, X448, P-256, P-384, P-521, Ed25519 (by its
 * X25519 twin), or RSA of 2048 bits or more. A private key stands for its public key.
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
  const { type, wrap } = slotFor(handle);
  const result = Object.freeze({
    postQuantum: handle.name === "MLKEM768-X25519",
    async wrap(fileKey: Bytes): Promise<Slot> {
      const copy = copyBytes(fileKey, "the file key");
      try {
        return { type, body: await wrap(await handle.load(), copy) };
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
  const { type, unwrap } = slotFor(handle);
  const result = Object.freeze({
    async unwrap(slot: Slot): Promise<Bytes | undefined> {
      if (slot.type !== type) return undefined;
      const body = copyBytes(slot.body, "a slot's body");
      return await unwrap(await handle.load(), body);
    },
  });
  privateHandles.set(result, handle);
  return result;
}

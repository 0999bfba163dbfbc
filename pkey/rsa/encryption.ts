// encrypt and decrypt: the paddings, and which provider does what.
import { sha256 } from "@noble/hashes/sha2.js";
import { type Bytes, copyBytesOrText, EMPTY } from "../../internal/bytes.ts";
import { getDigest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkFlag } from "../controls.ts";
import { cached, type PrivateKey, privateMaterial, type PublicKey } from "../key.ts";
import type { Backends, Operation, Transform } from "../key_type.ts";
import { padStart, toBytes } from "../math/integers.ts";
import {
  choosePadding,
  DECRYPTION_CONTROLS,
  ENCRYPTION_CONTROLS,
  refuseOptions,
} from "./controls.ts";
import { blockSize, checkUsable, type RsaPrivate } from "./keys.ts";
import { checkHeldKey, type NativeRsa, nodeRsa, webRsa } from "./native.ts";
import { decodeOaep, encodeOaep, type Oaep, oaepOverhead } from "./oaep.ts";
import type { RsaDecryptOptions } from "./options.ts";
import { encodePkcs1, messageOrStandIn, parsePkcs1, PKCS1_OVERHEAD } from "./pkcs1_encryption.ts";
import { bigIntRsa, blockTest, checkedInverse, type RawRsa } from "./raw.ts";
import { decrypts, hasNodeRaw, hasOaep } from "./self_test.ts";

interface Scheme {
  readonly padding: "oaep" | "pkcs1" | "sslv23" | "none";
  readonly oaep?: Oaep;
  /** The longest message. */
  readonly capacity: number;
}

function encryptionScheme(key: PublicKey | PrivateKey, options: RsaDecryptOptions): Scheme {
  const padding = choosePadding(options.padding, ["oaep", "pkcs1", "sslv23", "none"], "encryption");
  if (padding !== "oaep") {
    refuseOptions(options, ["digest", "mgf1Digest", "label"], padding);
    return { padding, capacity: blockSize(key) - (padding === "none" ? 0 : PKCS1_OVERHEAD) };
  }
  // SHA-1 is the default of RFC 8017 and OpenSSL. OAEP does not rely on resistance to collisions.
  const digest = getDigest(options.digest ?? "SHA1");
  const oaep = {
    digest,
    mgf1Digest: getDigest(options.mgf1Digest ?? digest.name),
    label: copyBytesOrText(options.label ?? EMPTY, "label"),
  };
  const capacity = blockSize(key) - oaepOverhead(oaep);
  if (capacity >= 0) return { padding, oaep, capacity };
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `a ${key.details.bits}-bit RSA key is too small for OAEP with ${digest.name}`,
  );
}

/** Each provider's own OAEP where it has one, and else its raw arithmetic, behind `guard`. */
function backends(
  { oaep }: Scheme,
  guard: (input: Bytes) => Bytes,
  whole: (native: NativeRsa, oaep: Oaep) => Transform | Promise<Transform>,
  padded: (raw: RawRsa) => Transform,
): Backends<Transform> {
  const guarded = (run: Transform): Transform => (input) => run(guard(input));
  const natively = async (native: NativeRsa): Promise<Transform | undefined> =>
    oaep && oaep.mgf1Digest === oaep.digest && await hasOaep(native, oaep)
      ? guarded(await whole(native, oaep))
      : undefined;
  return {
    node: async () =>
      await natively(nodeRsa) ?? (await hasNodeRaw() ? guarded(padded(nodeRsa)) : undefined),
    webcrypto: () => natively(webRsa),
    noble: () => guarded(padded(bigIntRsa)),
  };
}

export const rsaEncrypt: Operation<PublicKey, Transform> = {
  options: ["padding", "digest", "mgf1Digest", "label"],
  controls: ENCRYPTION_CONTROLS,
  borrows: true,
  prepare(key: PublicKey, options: RsaDecryptOptions): Backends<Transform> {
    const scheme = encryptionScheme(key, options);
    const { padding, oaep, capacity } = scheme;
    const size = blockSize(key);
    const isBlock = blockTest(key);
    const guard = (message: Bytes): Bytes => {
      if (message.length > capacity) {
        throw new SealkitError(
          "LIMIT_EXCEEDED",
          `this key encrypts at most ${capacity} bytes with ${padding} padding, ` +
            `not ${message.length}; use seal for more`,
        );
      }
      if (padding !== "none" || isBlock(message)) return message;
      throw new SealkitError(
        "INVALID_ARGUMENT",
        `without padding, the message must have ${size} bytes and be below the RSA modulus`,
      );
    };
    const encode = (message: Bytes): Bytes => {
      if (oaep) return encodeOaep(message, size, oaep);
      return padding === "none" ? message : encodePkcs1(message, size, padding === "sslv23");
    };
    return backends(scheme, guard, (native, oaep) => native.encryptor(key, oaep), (raw) => {
      const forward = raw.forward(key);
      return (message) => forward(encode(message));
    });
  },
};

function failure(): SealkitError {
  return new SealkitError(
    "AUTH_FAILED",
    "the ciphertext does not decrypt with this key and padding",
  );
}

/** Takes the padding off a decrypted block. `undefined` means that it is wrong. */
function decoder(
  key: PrivateKey,
  { padding, oaep }: Scheme,
  implicitRejection: boolean,
): (block: Bytes, ciphertext: Bytes) => Bytes | undefined {
  if (oaep) return (block) => decodeOaep(block, oaep);
  if (padding === "none") return (block) => block.slice();
  const secret = sha256(toBytes(privateMaterial<RsaPrivate>(key).d, blockSize(key)));
  return (block, ciphertext) => {
    const parsed = parsePkcs1(block);
    // Too few blocks carry the mark for this error to serve as a padding oracle.
    if (padding === "sslv23" && parsed.marked) {
      throw new SealkitError(
        "AUTH_FAILED",
        'the ciphertext carries the SSLv23 rollback mark; padding "pkcs1" accepts it',
      );
    }
    if (implicitRejection) return messageOrStandIn(block, parsed, ciphertext, secret);
    return parsed.good ? block.slice(parsed.start) : undefined;
  };
}

async function nativeDecryptor(native: NativeRsa, key: PrivateKey, oaep: Oaep): Promise<Transform> {
  const decrypt = await native.decryptor(key, oaep);
  const slot = `${native.name} decrypts ${oaep.digest.name}`;
  return async (ciphertext) => {
    try {
      return await decrypt(ciphertext);
    } catch {
      // A runtime that refuses the key throws just as it does for a bad ciphertext. With a good
      // ciphertext it throws only in the first case, and that passes the work to the next provider.
      if (key.extractable) await cached(key, slot, () => decrypts(native, key, oaep));
      throw failure();
    }
  };
}

export const rsaDecrypt: Operation<PrivateKey, Transform> = {
  options: ["padding", "digest", "mgf1Digest", "label", "implicitRejection"],
  controls: DECRYPTION_CONTROLS,
  prepare(key: PrivateKey, options: RsaDecryptOptions): Backends<Transform> {
    const scheme = encryptionScheme(key, options);
    const implicitRejection = checkFlag(options.implicitRejection, "implicitRejection", true);
    checkUsable(key);
    checkHeldKey(key, scheme.padding, scheme.oaep?.digest, "decrypt");
    const size = blockSize(key);
    const isBlock = key.extractable ? blockTest(key) : () => true;
    const guard = (ciphertext: Bytes): Bytes => {
      if (ciphertext.length === 0 || ciphertext.length > size) throw failure();
      // Some senders drop leading zeros, and OpenSSL accepts that.
      const block = ciphertext.length === size ? ciphertext : padStart(ciphertext, size);
      if (isBlock(block)) return block;
      throw failure();
    };
    const padded = (raw: RawRsa): Transform => {
      const inverse = checkedInverse(raw, key);
      const decode = decoder(key, scheme, implicitRejection);
      return async (ciphertext) => {
        const block = await inverse(ciphertext);
        const message = decode(block, ciphertext);
        block.fill(0);
        if (message) return message;
        throw failure();
      };
    };
    return backends(scheme, guard, (native, oaep) => nativeDecryptor(native, key, oaep), padded);
  },
};

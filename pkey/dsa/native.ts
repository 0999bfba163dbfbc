// DSA in node:crypto, which Deno and Node have and Bun lacks. WebCrypto has none.
import { pow } from "@noble/curves/abstract/modular.js";
import { type Bytes, EMPTY, ownBytes } from "../../internal/bytes.ts";
import type { Digest } from "../../internal/digests.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { readSequence } from "../encoding/der.ts";
import {
  derAlgorithm,
  derBits,
  derInteger,
  derOctets,
  derSequence,
} from "../encoding/der_writer.ts";
import type { Awaitable, Verifier } from "../key_type.ts";
import { twoTo } from "../math/integers.ts";
import { verifyDigest } from "./arithmetic.ts";
import { DSA_OID, type DsaGroup, type DsaPublic, readDsaGroup, writeDsaGroup } from "./keys.ts";

function algorithmOf(group: DsaGroup): Uint8Array {
  return derAlgorithm({ oid: DSA_OID, parameters: writeDsaGroup(group) });
}

/** Signs messages, giving r and s side by side. */
export function nodeSigner(group: DsaGroup, x: bigint, digest: Digest): (data: Bytes) => Bytes {
  const { createPrivateKey, sign } = nodeCrypto();
  const der = derSequence(derInteger(0), algorithmOf(group), derOctets(derInteger(x)));
  const key = createPrivateKey({ key: der as never, format: "der", type: "pkcs8" });
  der.fill(0);
  const [name, input] = [digest.name.toLowerCase(), { key, dsaEncoding: "ieee-p1363" as const }];
  return (data) => ownBytes(sign(name, data, input));
}

/** Verifies r and s side by side, over messages. */
export function nodeVerifier({ group, y }: DsaPublic, digest: Digest): Verifier {
  const { createPublicKey, verify } = nodeCrypto();
  const der = derSequence(algorithmOf(group), derBits(derInteger(y)));
  const key = createPublicKey({ key: der as never, format: "der", type: "spki" });
  const [name, input] = [digest.name.toLowerCase(), { key, dsaEncoding: "ieee-p1363" as const }];
  return (pair, data) => verify(name, data, input, pair);
}

/** Whether `node:crypto` has DSA with this digest, judged with a key that protects nothing. */
export function hasNodeDsa(digest: Digest): Awaitable<boolean> {
  return passesSelfTest(`node dsa ${digest.name}`, async () => {
    const [q, cofactor, x] = [3n * twoTo(254) + 49n, twoTo(1792) + 986n, 5n];
    const p = q * cofactor + 1n;
    const group = { p, q, g: pow(2n, cofactor, p) };
    const publicKey = { group, y: pow(group.g, x, p) };
    const pair = nodeSigner(group, x, digest)(EMPTY);
    const verify = nodeVerifier(publicKey, digest);
    return await verifyDigest(publicKey, pair, digest.hash(EMPTY), "noble") &&
      await verify(pair, EMPTY) && !await verify(pair, Uint8Array.of(0));
  });
}

/** New parameters from `node:crypto`, which gives them only as part of a key. */
export async function nodeGroup(modulusLength: number, divisorLength: number): Promise<DsaGroup> {
  const spki = await new Promise<Uint8Array>((resolve, reject) =>
    nodeCrypto().generateKeyPair("dsa", {
      modulusLength,
      divisorLength,
      publicKeyEncoding: { format: "der", type: "spki" },
      privateKeyEncoding: { format: "der", type: "pkcs8" },
    }, (error, publicKey) => error ? reject(error) : resolve(publicKey))
  );
  const [{ parameters = EMPTY }] = readSequence(
    new Uint8Array(spki),
    (fields) => [fields.algorithm(), fields.bits()] as const,
  );
  return readSequence(parameters, readDsaGroup);
}

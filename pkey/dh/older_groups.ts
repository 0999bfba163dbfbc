// The groups of RFC 3526 and RFC 5114, which are recognised in files but not offered by name. A
// PKCS#3 file leaves out their order, and the primes of RFC 5114 have small subgroups, through which
// an unchecked peer could learn the private value.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { derInteger, derSequence } from "../encoding/der_writer.ts";
import type { Group } from "../math/group.ts";

/** By the SHA-256 of SEQUENCE { p, g }: OpenSSL's name, and the order unless it is (p - 1) / 2. */
const GROUPS: Readonly<Record<string, readonly [name: string, q?: bigint]>> = {
  "231cebc110772fec172b20a278fcfbe64505f0c50d6054bd4a3c6b4e31345b75": ["modp_1536"],
  "b57cf781ec61e75d8a733c583f31afc229458d7f01e4e7207ea86bfa1a8ff5fd": ["modp_2048"],
  "d09bd770f373e30f02bcb03cf2afe974765028c8b46585867a1ecbc8c64778d8": ["modp_3072"],
  "d00293bc2c8543c0227a78b7bbe8877c8a05c6d277c18ef5feb3316f7c765764": ["modp_4096"],
  "dbfd60ae3f50f3cc47e36985408a950f43e1a133c80ebbfe212554324d1164c4": ["modp_6144"],
  "caf67edcb336fd1691284e25b36047a6a2f201df1c0de2569f8e30c9278c112b": ["modp_8192"],
  "c629e11b325a07f4b0125d8976f870154757201cce4207bd638db984a441094e": [
    "dh_1024_160",
    0xf518aa8781a8df278aba4e7d64b7cb9d49462353n,
  ],
  "bbc727a0b92e6eae5c763431414df44d61b4f8137044303a39233c33b828ff82": [
    "dh_2048_224",
    0x801c0d34c58d93fe997177101f80535a4738cebcbf389a99b36371ebn,
  ],
  "745b1071520b8f6b346f816384da68db6d552bf0cb605925882095c26f6d7b53": [
    "dh_2048_256",
    0x8cf83642a709a097b447997640129da299b1a47d1eb3750ba308b0fe64f5fbd3n,
  ],
};

/** The name and the order of the group with this prime and generator, if it is one of these. */
export function findOlderGroup({ p, g }: Group): { name: string; q: bigint } | undefined {
  const found = GROUPS[bytesToHex(sha256(derSequence(derInteger(p), derInteger(g))))];
  return found && { name: found[0], q: found[1] ?? p >> 1n };
}

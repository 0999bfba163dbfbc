// 3DES-CBC, under which old key files lie. It is the runtime's cipher, and only decrypts.
import { hex } from "@scure/base";
import { type Bytes, concatBytes, wipe } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { wrongPassphrase } from "./forms.ts";

const BLOCK_SIZE = 8;

/** Decrypts whole blocks, and leaves any padding in place. */
export function tripleDesBlocks(key: Bytes, iv: Bytes, ciphertext: Bytes): Bytes {
  if (ciphertext.length % BLOCK_SIZE !== 0) throw wrongPassphrase();
  const decipher = nodeCrypto().createDecipheriv("des-ede3-cbc", key, iv);
  decipher.setAutoPadding(false);
  const pieces = [decipher.update(ciphertext), decipher.final()];
  const plaintext = concatBytes(...pieces);
  wipe(...pieces);
  return plaintext;
}

/** Whether the runtime has the cipher, and gives the answer of NIST SP 800-67's example. */
export function hasTripleDes(): boolean {
  const bytes = (digits: string): Bytes => hex.decode(digits) as Bytes;
  const key = bytes("0123456789abcdef23456789abcdef01456789abcdef0123");
  try {
    const block = tripleDesBlocks(key, new Uint8Array(BLOCK_SIZE), bytes("a826fd8ce53b855f"));
    return String.fromCharCode(...block) === "The qufc";
  } catch {
    return false;
  }
}

/** Decrypts and unpads. About one wrong key in 256 passes, so check the result. */
export function decryptTripleDes(key: Bytes, iv: Bytes, ciphertext: Bytes): Bytes {
  const padded = tripleDesBlocks(key, iv, ciphertext);
  const count = padded.at(-1) ?? 0;
  const padding = padded.subarray(-count);
  if (count > 0 && count <= BLOCK_SIZE && padding.every((byte) => byte === count)) {
    return padded.subarray(0, -count);
  }
  wipe(padded);
  throw wrongPassphrase();
}

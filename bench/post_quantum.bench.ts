// Post-quantum keys in JavaScript: sealkit's time over noble's bare call, which blocks that long.
import { ml_dsa65 } from "@noble/post-quantum/ml-dsa.js";
import { ml_kem768 } from "@noble/post-quantum/ml-kem.js";
import { slh_dsa_sha2_128f, slh_dsa_sha2_128s } from "@noble/post-quantum/slh-dsa.js";
import { decapsulate, encapsulate, generateKey, importKey, sign, verify } from "../pkey/mod.ts";
import { compare, ratio } from "./harness.ts";

const NOBLE = { provider: "noble" } as const;
const MESSAGE = new Uint8Array(256);

async function beside(title: string, sealkit: () => unknown, noble: () => unknown): Promise<void> {
  const rounds = title.includes("128s") ? 1 : 5;
  const times = await compare(title, { sealkit, noble }, { rounds, slice: 100 });
  ratio("time over noble's", times.sealkit / times.noble, { atMost: 1.2 });
}

{
  const type = "ML-KEM-768";
  const [key, bare] = [await generateKey(type, NOBLE), ml_kem768.keygen()];
  const { ciphertext } = await encapsulate(key.publicKey, NOBLE);
  await beside(`${type} generate`, () => generateKey(type, NOBLE), () => ml_kem768.keygen());
  await beside(
    `${type} encapsulate`,
    () => encapsulate(key.publicKey, NOBLE),
    () => ml_kem768.encapsulate(bare.publicKey),
  );
  await beside(
    `${type} decapsulate`,
    () => decapsulate(key, ciphertext, NOBLE),
    () => ml_kem768.decapsulate(ciphertext, bare.secretKey),
  );
}

const SIGNERS = {
  "ML-DSA-65": ml_dsa65,
  "SLH-DSA-SHA2-128f": slh_dsa_sha2_128f,
  "SLH-DSA-SHA2-128s": slh_dsa_sha2_128s,
};
for (const type of Object.keys(SIGNERS) as (keyof typeof SIGNERS)[]) {
  const noble = SIGNERS[type];
  const [key, bare] = [await generateKey(type, NOBLE), noble.keygen()];
  const signature = noble.sign(MESSAGE, bare.secretKey);
  const theirs = await importKey(bare.publicKey, { format: "raw", type, private: false });
  await beside(`${type} generate`, () => generateKey(type, NOBLE), () => noble.keygen());
  await beside(
    `${type} sign`,
    () => sign(key, MESSAGE, NOBLE),
    () => noble.sign(MESSAGE, bare.secretKey),
  );
  await beside(
    `${type} verify`,
    () => verify(theirs, signature, MESSAGE, NOBLE),
    () => noble.verify(signature, MESSAGE, bare.publicKey),
  );
}

// NIST's ACVP samples for ML-KEM, ML-DSA and SLH-DSA. tests/interop checks the same live.
import { decapsulate, encapsulate, exportKey, generateKey, importKey } from "../../pkey/mod.ts";
import { assertBytes, unhex } from "../support/common.ts";
import { EXHAUSTIVE } from "../support/exhaustive.ts";
import { readVectorText, testVectors } from "../support/vectors.ts";

function sample(name, check) {
  const needs = `acvp/${name}.json`;
  testVectors(name, {
    needs,
    load: () =>
      JSON.parse(readVectorText(needs)).testGroups
        .flatMap(({ tests, ...group }) =>
          tests.map((item) => ({ ...group, ...item, name: `case ${item.tcId}` }))
        ),
    skip: ({ parameterSet }) =>
      !EXHAUSTIVE && parameterSet.endsWith("s") && "only in an exhaustive run",
    check,
  });
}

const read = (type, value, isPrivate) =>
  importKey(unhex(value), { format: "raw", type, private: isPrivate });

async function checkPair(type, seed, publicKey, secret) {
  for (
    const key of [await generateKey(type, { key: unhex(seed) }), await read(type, secret, true)]
  ) {
    assertBytes(await exportKey(key.publicKey, { format: "raw" }), unhex(publicKey));
  }
}

sample("ML-KEM-keyGen-FIPS203", (it) => checkPair(it.parameterSet, it.d + it.z, it.ek, it.dk));
sample("ML-DSA-keyGen-FIPS204", (it) => checkPair(it.parameterSet, it.seed, it.pk, it.sk));
sample(
  "SLH-DSA-keyGen-FIPS205",
  (it) => checkPair(it.parameterSet, it.skSeed + it.skPrf + it.pkSeed, it.pk, it.sk),
);
sample("ML-KEM-encapDecap-FIPS203", async ({ parameterSet: type, ek, dk, m, c, k }) => {
  assertBytes(await decapsulate(await read(type, dk, true), unhex(c)), unhex(k));
  if (!m) return;
  const made = await encapsulate(await read(type, ek, false), { controls: [`hexikme:${m}`] });
  assertBytes(made.ciphertext, unhex(c));
  assertBytes(made.secret, unhex(k));
});

// OpenSSL's evpmac_* files through MAC keys, and its SM3 digests.
import assert from "node:assert/strict";
import { getDigest } from "../../internal/digests.ts";
import { sm3 } from "../../internal/sm3.ts";
import { generateKey, sign, verify } from "../../pkey/mod.ts";
import { assertBytes, assertFails } from "../support/common.ts";
import { flipped, onEveryProvider } from "../support/pkey.ts";
import { readStanzas, stanzaBytes, testVectors } from "../support/vectors.ts";

const typeOf = ({ get }) => get("MAC").split(" ")[0];

function skip(item) {
  if (item.get("Availablein") === "fips") return "FIPS provider only";
  if (/^[GK]MAC/.test(typeOf(item))) return "GMAC and KMAC not offered";
  if (item.get("Algorithm") === "SHA256-192") return "SHA256-192 not offered";
}

async function check(item) {
  const { get, all } = item;
  const type = typeOf(item);
  const input = stanzaBytes(get("Input"));
  const controls = [...all("Ctrl"), ...type === "HMAC" ? [`digest:${get("Algorithm")}`] : []];
  const cipher = type === "CMAC" ? get("Algorithm") : undefined;
  const makeKey = () =>
    generateKey(type, { key: stanzaBytes(get("Key")), ...cipher && { cipher } });
  if (get("Result")) {
    const refusals = ["INVALID_ARGUMENT", "INVALID_KEY", "UNSUPPORTED"];
    return await assertFails(async () => sign(await makeKey(), input, { controls }), refusals);
  }
  const [key, tag] = [await makeKey(), stanzaBytes(get("Output"))];
  await onEveryProvider(async (provider) => {
    assertBytes(await sign(key, input, { controls, provider }), tag);
    assert.equal(await verify(key, tag, input, { controls, provider }), true);
    assert.equal(await verify(key, flipped(tag), input, { controls, provider }), false);
  });
}

for (const file of ["common", "poly1305", "siphash"]) {
  const load = () => readStanzas(`openssl/evpmac_${file}.txt`).filter(({ get }) => get("MAC"));
  testVectors(`evpmac_${file}`, { load, skip, check });
}

testVectors("evpmd_sm3", {
  load: () => readStanzas("openssl/evpmd_sm3.txt").filter(({ get }) => get("Digest")),
  check({ get }) {
    // The file ends with other digests, to test names in odd letter case.
    const hash = get("Digest") === "SM3" ? sm3 : getDigest(get("Digest")).hash;
    assertBytes(hash(stanzaBytes(get("Input"))), stanzaBytes(get("Output")));
  },
});

import { getAead, listAeads } from "../../aead/mod.ts";
import { concatBytes } from "../../internal/bytes.ts";
import { providersOf } from "../support/aead.ts";
import { assertBytes, assertFails } from "../support/common.ts";
import { readStanzas, stanzaBytes, testVectors } from "../support/vectors.ts";

async function check({ name, key, nonce, ad, plaintext, ciphertext, tag, fails }) {
  const aead = getAead(name);
  const sealed = concatBytes(ciphertext, tag);
  for (const provider of await providersOf(name)) {
    const prepared = await aead.importKey(key, { provider, tagLength: tag.length });
    if (fails) {
      await assertFails(prepared.open(nonce, sealed, { ad }), "AUTH_FAILED");
      continue;
    }
    assertBytes(await prepared.seal(nonce, plaintext, { ad }), sealed, `${provider} seal`);
    assertBytes(await prepared.open(nonce, sealed, { ad }), plaintext, `${provider} open`);
    sealed[sealed.length - 1] ^= 0x80;
    await assertFails(prepared.open(nonce, sealed, { ad }), "AUTH_FAILED");
    sealed[sealed.length - 1] ^= 0x80;
  }
}

function skip({ name, nonce, fipsOnly }) {
  if (fipsOnly) return "FIPS provider only";
  if (nonce.length !== getAead(name).nonceLength) return "a nonce length that sealkit refuses";
}

for (const name of ["aes-128-gcm-siv", "aes-256-gcm", "chacha20-poly1305", "xchacha20-poly1305"]) {
  const file = `boringssl/${name.replaceAll("-", "_")}_tests.txt`;
  const load = () =>
    readStanzas(file).map(({ line, get }) => {
      const [key, nonce, ad, plaintext, ciphertext, tag] = ["KEY", "NONCE", "AD", "IN", "CT", "TAG"]
        .map((field) => stanzaBytes(get(field)));
      return { line, name, key, nonce, ad, plaintext, ciphertext, tag };
    });
  testVectors(file, { load, check, skip });
}

for (const part of ["aes_common", "aes_gcm_siv", "chacha"]) {
  const file = `openssl/evpciph_${part}.txt`;
  const names = listAeads().map((aead) => aead.name);
  const load = () =>
    readStanzas(file).filter(({ get }) => names.includes(get("Cipher")?.toLowerCase())).map((
      { line, get, all },
    ) => ({
      line,
      name: get("Cipher"),
      key: stanzaBytes(get("Key")),
      nonce: stanzaBytes(get("IV")),
      ad: concatBytes(...all("AAD").map((value) => stanzaBytes(value))),
      plaintext: stanzaBytes(get("Plaintext")),
      ciphertext: stanzaBytes(get("Ciphertext")),
      tag: stanzaBytes(get("Tag")),
      fails: get("Result") !== undefined,
      fipsOnly: get("Availablein") === "fips",
    }));
  testVectors(file, { load, check, skip });
}

// OpenSSL's evpkdf_* and evppbe_* files, read the way that its evp_test reads them.
import assert from "node:assert/strict";
import { findDigest } from "../../internal/digests.ts";
import { getKdf, pbkdf2, pkcs12kdf, scrypt } from "../../kdf/mod.ts";
import { assertFails, hex, PROVIDERS } from "../support/common.ts";
import { readStanzas, stanzaBytes, testVectors } from "../support/vectors.ts";

const KDF_FILES =
  "argon2 hkdf kbkdf_counter krb5 pbkdf2 scrypt ss ssh tls12_prf tls13_kdf x942 x963";
const REFUSALS = ["INVALID_ARGUMENT", "UNSUPPORTED", "LIMIT_EXCEEDED"];

/** Each `Ctrl... = name:value` line as a pair. What follows `Ctrl` is only a comment. */
function controls(stanza) {
  return stanza.fields.filter(([field]) => field.startsWith("Ctrl"))
    .map(([, control]) => /^([^:]*):(.*)$/.exec(control).slice(1));
}

function skip(stanza) {
  if (stanza.get("Availablein") === "fips") return "needs the FIPS provider";
  // OpenSSL refuses these algorithms when they are set too, so such a case runs.
  if (stanza.get("Result") === "KDF_CTRL_ERROR") return undefined;
  for (const [name, value] of controls(stanza)) {
    if (name === "digest" && !findDigest(value)) return `needs the digest ${value}`;
    if (name === "cipher" && !/^AES(\d+|-\d+-CBC)$/.test(value)) return `needs the cipher ${value}`;
  }
}

/** No KDF derives zero bytes, so this asks for some, to reach the refusal that a case is about. */
async function checkWithLength(stanza, context) {
  // Here the length is the point.
  if (stanza.get("Reason") === "invalid key length") return void await context.derive(32);
  // OpenSSL wants a thread pool for Argon2's `threads`. There is none to set up here, so nothing
  // refuses this case, and the cases that have a pool show that `threads` changes no byte.
  if (stanza.get("KDF") === "ARGON2D" && context.get("threads") > 1) return;
  await assertFails(context.derive(32), "LIMIT_EXCEEDED", /maxmem_bytes/);
}

async function checkKdf(stanza, provider) {
  const context = getKdf(stanza.get("KDF"), { provider }).createContext();
  const setAll = () => controls(stanza).forEach(([name, value]) => context.setString(name, value));
  const result = stanza.get("Result");
  if (result === "KDF_CTRL_ERROR") return await assertFails(setAll, REFUSALS);
  setAll();
  // As in evp_test, a case without an Output asks for no bytes.
  const expected = stanzaBytes(stanza.get("Output"));
  if (result === "KDF_DERIVE_ERROR") {
    if (expected.length === 0) await checkWithLength(stanza, context);
    return await assertFails(context.derive(expected.length), REFUSALS);
  }
  const compare = result === "KDF_MISMATCH" ? assert.notEqual : assert.equal;
  compare(hex(await context.derive(expected.length)), hex(expected));
  if (provider) assert.equal(context.provider, provider);
}

/** Whether `provider` has all that the case needs. The default choice must run every case. */
function offers(provider, stanza) {
  if (provider === "noble") return true;
  const { digest = "SHA256", mac = "HMAC" } = Object.fromEntries(controls(stanza));
  if (/ARGON2|SSHKDF|KRB5KDF/.test(stanza.get("KDF")) || mac !== "HMAC") return false;
  return provider === "node" || stanza.get("KDF") !== "id-scrypt" && findDigest(digest)?.webcrypto;
}

for (const file of KDF_FILES.split(" ").map((name) => `evpkdf_${name}.txt`)) {
  testVectors(file, {
    load: () => readStanzas(`openssl/${file}`).filter((stanza) => stanza.get("KDF")),
    skip,
    async check(stanza) {
      await checkKdf(stanza, undefined);
      for (const provider of PROVIDERS) {
        if (offers(provider, stanza)) await checkKdf(stanza, provider);
      }
    },
  });
}

function derivePbe(stanza, length) {
  const bytes = (name) => stanzaBytes(stanza.get(name) === "NULL" ? "" : stanza.get(name));
  const number = (name) => Number(stanza.get(name));
  const common = { password: bytes("Password"), salt: bytes("Salt"), length };
  if (stanza.get("PBE") === "scrypt") {
    // These cases are for EVP_PBE_scrypt, whose limit is 32 MiB.
    const maxMemory = 32 * 2 ** 20;
    return scrypt({ ...common, N: number("N"), r: number("r"), p: number("p"), maxMemory });
  }
  const iterated = { ...common, digest: stanza.get("MD"), iterations: number("iter") };
  if (stanza.get("PBE") === "pbkdf2") return pbkdf2(iterated);
  return pkcs12kdf({ ...iterated, id: number("id") });
}

for (const file of ["pbkdf2", "pkcs12", "scrypt"].map((name) => `evppbe_${name}.txt`)) {
  testVectors(file, {
    load: () => readStanzas(`openssl/${file}`).filter((stanza) => stanza.get("PBE")),
    skip,
    async check(stanza) {
      const expected = stanzaBytes(stanza.get("Key"));
      const derived = derivePbe(stanza, expected.length);
      if (stanza.get("Result")) await assertFails(derived, "LIMIT_EXCEEDED");
      else assert.equal(hex(await derived), hex(expected));
    },
  });
}

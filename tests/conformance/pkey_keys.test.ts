// pyca/cryptography's key files: each is read, checked and written again byte for byte.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { checkKey, checkParameters, checkPublicKey, exportKey, importKey } from "../../pkey/mod.ts";
import { assertBytes, assertFails } from "../support/common.ts";
import { derOf } from "../support/pem.ts";
import { readVectorBytes, readVectorText, testVectors, vectorPath } from "../support/vectors.ts";

/** Each file that holds the same key as another, or its public key or parameters. */
const SAME_KEY = {
  "DH/dhkey.der": "DH/dhkey.pem",
  "DH/dhp.pem": "DH/dhkey.pem",
  "DH/dhpub.pem": "DH/dhkey.pem",
  "DH/dhkey_rfc5114_2.der": "DH/dhkey_rfc5114_2.pem",
  "DH/dhp_rfc5114_2.pem": "DH/dhkey_rfc5114_2.pem",
  "DH/dhpub_rfc5114_2.pem": "DH/dhkey_rfc5114_2.pem",
  "Ed25519/ed25519-pkcs8-enc.pem": "Ed25519/ed25519-pkcs8.pem",
  "Ed25519/ed25519-pub.pem": "Ed25519/ed25519-pkcs8.pem",
  "PEM_Serialization/ec_public_key.pem": "PEM_Serialization/ec_private_key.pem",
  "PKCS8/ec_private_key.pem": "PEM_Serialization/ec_private_key.pem",
  "PKCS8/ec_private_key_encrypted.pem": "PKCS8/ec_private_key.pem",
  "PKCS8/rsa_pss_2048_pub.der": "PKCS8/rsa_pss_2048.pem",
  "X25519/x25519-pub.pem": "X25519/x25519-pkcs8.pem",
  "X448/x448-pkcs8-enc.der": "X448/x448-pkcs8.pem",
  "X448/x448-pub.pem": "X448/x448-pkcs8.pem",
};

function load() {
  const table = readVectorText("keys/PASSWORDS.md").matchAll(/^\| (\S+) \| `(.*)` \|$/gm);
  const passphrases = new Map([...table].map(([, name, passphrase]) => [name, passphrase]));
  return readdirSync(vectorPath("keys"), { recursive: true })
    .filter((name) => /\.(pem|der)$/.test(name)).map((name) => name.replaceAll("\\", "/"))
    .map((name) => ({ name, passphrase: passphrases.get(name) }));
}

testVectors("key files", {
  load,
  async check({ name, passphrase }) {
    const bytes = readVectorBytes(`keys/${name}`);
    const text = readVectorText(`keys/${name}`);
    const key = await importKey(bytes, { passphrase });
    const checks = { private: checkKey, public: checkPublicKey, parameters: checkParameters };
    await checks[key.kind](key);
    if (passphrase) {
      await assertFails(importKey(bytes), "PASSPHRASE_REQUIRED");
      await assertFails(importKey(bytes, { passphrase: `${passphrase}!` }), "AUTH_FAILED");
    } else {
      const [block, kind] = [...text.matchAll(/-----BEGIN (.*?)-----[^]*?-----END.*/g)].at(-1) ??
        [];
      const traditional = /^\w+ (PRIVATE|PUBLIC) KEY/.test(kind);
      assertBytes(
        await exportKey(key, { format: "der", traditional }),
        block ? derOf(block) : bytes,
      );
    }
    if (!(name in SAME_KEY)) return;
    const other = await importKey(readVectorBytes(`keys/${SAME_KEY[name]}`));
    assert.ok((key.publicKey ?? key).equals(other), `differs from ${SAME_KEY[name]}`);
  },
});

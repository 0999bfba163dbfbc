// OpenSSL's evppkey_* files, through the public calls and on every provider.
import assert from "node:assert/strict";
import { base64 } from "@scure/base";
import { joinBytes } from "../../internal/bytes.ts";
import * as pkey from "../../pkey/mod.ts";
import { hex } from "../support/common.ts";
import { onEveryProvider } from "../support/pkey.ts";
import { readStanzas, stanzaBytes, testVectors } from "../support/vectors.ts";

const FILES = [
  "dh",
  "dsa",
  "ecc",
  "ecdh",
  "ecdsa",
  "ecx_sigalg",
  "ffdhe",
  "mismatch",
  "mismatch_ecx",
  "rsa",
  "rsa_common",
  "sm2",
];

// Skips are told from the DER, so that a curve which stopped working could not pass for one.
const EC_PUBLIC_KEY = "06072a8648ce3d0201";
const OUR_CURVES = new RegExp([
  "06052b810400(21|22|23|0a)", // P-224, P-384, P-521, secp256k1
  "06082a8648ce3d030107", // P-256
  "ffffffffffffffffbce6faada7179e84f3b9cac2fc632551", // P-256, spelled out
  "06092b24030302080101(07|0b|0d)", // brainpool
  "06082a811ccf5501822d", // SM2
].join("|"));

function hasOtherCurve({ pem }) {
  const der = hex(base64.decode(pem.replace(/-----.*-----|\s/g, "")));
  return der.includes(EC_PUBLIC_KEY) && !OUR_CURVES.test(der);
}

/** The operations of a file, each with its `keys`: the definitions of the keys that it names. */
function load(file) {
  const defined = { Private: new Map(), Public: new Map() };
  const cases = [];
  for (const stanza of readStanzas(`openssl/evppkey_${file}.txt`)) {
    const [kind, value] = stanza.fields.find(([name]) =>
      !["Title", "Availablein", "FIPSversion"].includes(name)
    ) ?? [];
    const definition = /^(Private|Public)Key(Raw)?$/.exec(kind);
    if (definition) {
      const [name, type, bytes] = value.split(":");
      defined[definition[1]].set(name, { pem: stanza.pem, type, bytes, half: definition[1] });
    } else if (kind && kind !== "ParamKey") {
      const secret = (name) => defined.Private.get(name);
      const open = (name) => defined.Public.get(name) ?? secret(name);
      const [first, second] = value.split(":");
      const name = stanza.get("Key") ?? second ?? first;
      const peer = stanza.get("PeerKey") ?? stanza.get("PeerKeyValidate");
      if (kind === "KeyGen") defined.Private.set(stanza.get("KeyName"), { pem: "" });
      const keys = kind === "PrivPubKeyPair"
        ? [secret(first), open(second)]
        : kind === "KeyGen"
        ? [secret(stanza.get("KeyName"))]
        : [/Verify/.test(kind) ? open(name) : secret(name), ...peer ? [open(peer)] : []];
      cases.push({ ...stanza, kind, value, keys });
    }
  }
  return cases;
}

function skip({ all, get, keys }) {
  if (get("Availablein") === "fips" || get("Securitycheck")) return "FIPS provider only";
  if (keys.some(hasOtherCurve)) return "curve not offered";
  if (all("Ctrl").includes("digest:MDC2")) return "MDC2 not offered";
}

const RAW_TYPES = { ED25519: "Ed25519", ED448: "Ed448" };

function keyOf(definition) {
  const { pem, type, bytes, half } = definition;
  return definition.key ??= pem ? pkey.importKey(pem) : pkey.importKey(stanzaBytes(bytes), {
    format: "raw",
    type: RAW_TYPES[type] ?? type,
    private: half === "Private",
  });
}

/** The case's controls, after those that turn our defaults into OpenSSL's. */
function optionsOf({ kind, value, all }, key) {
  const controls = all("Ctrl");
  if (kind.includes("Digest")) controls.unshift(`digest:${value}`);
  if (value.includes(":")) controls.unshift(`instance:${value.split(":")[0]}`);
  if (kind === "Decrypt" && key.type === "RSA") controls.unshift("rsa_padding_mode:pkcs1");
  return kind === "Sign" || kind === "Verify" ? { controls, prehashed: true } : { controls };
}

/** Does what the case says, and gives OpenSSL's name for a result that is not an error. */
async function outcome(item, provider) {
  const { kind, get } = item;
  if (kind === "KeyGen") {
    const context = pkey.createKeyContext(item.value).set({ controls: item.all("Ctrl") });
    item.keys[0].key = await context.generate({ provider });
    return await pkey.checkKey(item.keys[0].key);
  }
  const [key, other] = await Promise.all(item.keys.map(keyOf));
  if (kind === "PrivPubKeyPair") {
    if (other.equals(key)) return undefined;
    return other.type === key.type ? "KEYPAIR_MISMATCH" : "KEYPAIR_TYPE_MISMATCH";
  }
  const options = { ...optionsOf(item, key), provider };
  const input = joinBytes(item.all("Input").map((part) => stanzaBytes(part)));
  const output = stanzaBytes(get("Output") ?? get("SharedSecret"));
  const compare = (result) => {
    if (hex(result) === hex(output)) return undefined;
    return kind.includes("Digest") ? "SIGNATURE_MISMATCH" : "KEYOP_MISMATCH";
  };
  if (kind === "Derive") return compare(await pkey.derive(key, other ?? key, options));
  if (kind === "Decrypt") return compare(await pkey.decrypt(key, input, options));
  if (kind === "VerifyRecover") return compare(await pkey.verifyRecover(key, input, options));
  if (kind.includes("Verify")) {
    return await pkey.verify(key, output, input, options) ? undefined : "VERIFY_ERROR";
  }
  assert.match(kind, /Sign/);
  const signature = await pkey.sign(key, input, options);
  assert.ok(await pkey.verify(key, signature, input, { ...options, provider: undefined }));
  return compare(signature);
}

for (const file of FILES) {
  testVectors(`evppkey_${file}`, {
    load: () => load(file),
    skip,
    check: (item) =>
      onEveryProvider(async (provider) => {
        const expected = item.get("Result");
        let result;
        try {
          result = await outcome(item, provider);
        } catch (error) {
          // OpenSSL names the step that failed; here one call takes all the steps.
          if (error instanceof pkey.SealkitError && expected?.endsWith("_ERROR")) return;
          throw error;
        }
        assert.equal(result, expected, `${provider ?? "default"} provider gave ${result}`);
      }),
  });
}

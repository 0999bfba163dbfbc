// Each target gives valid inputs (`seeds`) and a function that parses and uses one (`run`).
import assert from "node:assert/strict";
import { sha256 } from "@noble/hashes/sha2.js";
import { base64 } from "@scure/base";
import { concatBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { listKdfs } from "../../kdf/mod.ts";
import { formatRecipients, parseIdentities, parseRecipients } from "../../keyring/mod.ts";
import { parsePassphrase } from "../../keyring/passphrase_file.ts";
import { MlsEpoch, readUnverifiedMlsHeader } from "../../mls/mod.ts";
import * as pkey from "../../pkey/mod.ts";
import { inspectAge, openAge, openAgeSeekable, sealAge } from "../../stream/age/mod.ts";
import * as stream from "../../stream/mod.ts";
import * as files from "../fixtures/recipients/key_files.ts";
import { HYBRID_KEY, keysOf } from "../stream/age/support.ts";
import { addProposal, commitWithPath, kinds, member, publicKey } from "../mls/support.ts";
import { assertBytes, hex, pattern, text } from "../support/common.ts";
import { PRIVATE, PUBLIC } from "../support/key_fixtures.ts";
import * as forms from "../support/key_forms.ts";
import { pemOf } from "../support/pem.ts";
import { through } from "../support/streams.ts";

/** Awaits `work`, and lets a proper refusal pass as `undefined`. */
export async function orRefused(work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SealkitError)) throw error;
  }
}

const decode = (bytes) => new TextDecoder().decode(bytes);
const PLAINTEXT = pattern(40);

const PEMS = [PRIVATE, PUBLIC, forms.TRADITIONAL, forms.PARAMETERS, forms.EC_FORMS]
  .flatMap(Object.values).concat(forms.RSA_PKCS1_PUBLIC);
const derOf = (pem) => base64.decode(pem.replace(/^(-----.*|.*:.*)$|\s/gm, ""));

/** Whatever imports must also export and work, or be refused properly. */
async function useKey(source, options) {
  const key = await pkey.importKey(source, options);
  await orRefused(() => pkey.exportKey(key));
  await orRefused(() => pkey.exportKey(key, { format: "jwk" }));
  await orRefused(() => pkey.verify(key, pattern(64), PLAINTEXT));
  await orRefused(() => pkey.sign(key, PLAINTEXT));
  await orRefused(() => pkey.derive(key, key));
}

async function ageTarget(armor) {
  const [classical, hybrid] = [await keysOf(), await keysOf(HYBRID_KEY)];
  const secret = stream.passphrase("horse");
  const keys = [classical.me, hybrid.me, secret];
  const seeds = [
    await sealAge([classical.to, classical.to], PLAINTEXT, { armor }),
    await sealAge(hybrid.to, PLAINTEXT, { armor }),
    await sealAge(secret, PLAINTEXT, { armor, workFactor: 2 }),
  ];
  const options = { maxWorkFactor: 6 };
  const run = async (bytes) => {
    await orRefused(() => inspectAge(bytes));
    if (!armor) await orRefused(() => openAgeSeekable(keys, bytes, options));
    assertBytes(await openAge(keys, bytes, options), PLAINTEXT);
  };
  return { seeds, run };
}

export const TARGETS = {
  async "sealed header"() {
    const limits = { memory: 32, passes: 1, maxMemory: 1024 };
    const pairs = await Promise.all(["X25519", "EC"].map((type) => pkey.importKey(PRIVATE[type])));
    const shared = [pattern(32), stream.passphrase("horse", limits)];
    const recipients = [...shared, ...pairs.map((key) => stream.recipient(key.publicKey))];
    const keys = [...shared, ...pairs.map((key) => stream.identity(key))];
    const seeds = await Promise.all([
      ...recipients.map((key) => stream.seal(key, PLAINTEXT)),
      through(stream.SealStream.withVisibleData("id", recipients, { chunkSize: 1024 }), PLAINTEXT),
    ]);
    const run = async (bytes) => {
      await orRefused(() => stream.inspect(bytes));
      await orRefused(() => stream.openSeekable(keys, bytes));
      await stream.open(keys, bytes);
      assert.ok(seeds.some((seed) => hex(seed) === hex(bytes)), "a changed stream opened");
    };
    return { seeds, run };
  },

  "age header": () => ageTarget(false),
  "age armor": () => ageTarget(true),

  "DER": () => ({ seeds: PEMS.map(derOf), run: useKey }),
  "PEM": () => ({ seeds: PEMS.map(text), run: useKey }),

  async "encrypted keys"() {
    const key = await pkey.importKey(PRIVATE.Ed25519);
    const { PASSPHRASE: passphrase } = forms;
    const cheap = [{ iterations: 2 }, { kdf: "scrypt", N: 4, r: 1, p: 1 }];
    const seeds = [
      ...await Promise.all(
        cheap.map((cost) => pkey.exportKey(key, { format: "der", passphrase, ...cost })),
      ),
      ...[forms.ENCRYPTED, forms.OLD_CIPHERS].flatMap(Object.values).map(text),
    ];
    return { seeds, run: (bytes) => useKey(bytes, { passphrase }) };
  },

  "JWK"() {
    const jwks = Object.values(forms.JWK);
    const odd = [undefined, null, 1, "", "AA", "AQ", "_".repeat(43), [], ["x"], {}];
    // Byte changes alone would seldom give valid JSON with a member of the wrong type.
    const variants = jwks.flatMap((jwk) =>
      Object.keys(jwk).flatMap((name) => odd.map((value) => ({ ...jwk, [name]: value })))
    );
    const encode = (jwk) => text(JSON.stringify(jwk));
    return { seeds: jwks.map(encode), also: variants.map(encode), run: useKey };
  },

  "key and passphrase files"() {
    const key = pattern(32, 200);
    const texts = [hex(key), `# key\r\n${base64.encode(key)}\r\n`, "horse \n", HYBRID_KEY]
      .concat(
        Object.values(forms.AGE).flatMap((it) => typeof it === "string" ? it : Object.values(it)),
      );
    const utf16 = (string) =>
      new Uint8Array(Uint16Array.from(`\ufeff${string}`, (c) => c.charCodeAt(0)).buffer);
    const run = async (bytes) => {
      const secret = await orRefused(() => stream.parseSecretKey(bytes));
      if (secret) return assert.equal(secret.length, 32);
      await orRefused(() => useKey(bytes));
      assert.notEqual(parsePassphrase(bytes, "file"), "");
    };
    return { seeds: [key, ...texts.map(text), ...texts.map(utf16)], run };
  },

  "SSH keys"() {
    const { SSH, SSH_LOCKED, PASSPHRASE: passphrase } = files;
    const keys = Object.values(SSH);
    const secrets = [SSH_LOCKED, ...keys.map(({ key }) => key)].map(derOf);
    const blobs = keys.map(({ line }) => base64.decode(line.split(" ")[1]));
    const run = async (bytes) => {
      if (bytes[0] === 0) return await useKey(`ssh-any ${base64.encode(bytes)}`);
      // Up to the limit, each round of bcrypt is a few milliseconds that test nothing.
      if (decode(bytes).includes("bcrypt") && (bytes[65] > 0 || bytes[66] > 4)) return;
      await useKey(pemOf("OPENSSH PRIVATE KEY", bytes), { passphrase });
    };
    return { seeds: [...secrets, ...blobs], run };
  },

  "PKCS#12": () => ({
    seeds: Object.values(files.PKCS12).map(base64.decode),
    run: (bytes) => useKey(bytes, { passphrase: files.PASSPHRASE }),
  }),

  "certificate chains"() {
    const [root, issuer, leaf] = Object.values(files.CHAIN).map((it) => it.certificate);
    const run = (bytes) =>
      parseRecipients(issuer + pemOf("CERTIFICATE", bytes), { onWarning() {} });
    return { seeds: [root, leaf].map(derOf), run };
  },

  "files of keys"() {
    const { AGE_IDENTITY, SSH, SSH_BLOCK } = files;
    const set = JSON.stringify({ keys: [{ ...forms.JWK.EC, d: undefined, use: "enc" }] });
    const seeds = [
      `${AGE_IDENTITY}AGE-PLUGIN-EXAMPLE-1QQQQQQ\n${SSH.ed25519.key}`,
      `no-pty,command="a" ${SSH.ed25519.line}${SSH_BLOCK}${set}\n${PUBLIC.X25519}`,
      "age1tag1qt8lw0ual6avlwmwatk888yqnmdamm7xfd0wak53ut6elz5c4swx2yqdj4e," +
      `${base64.encode(derOf(PUBLIC.X25519))}`,
    ].map(text);
    const run = async (bytes) => {
      const options = { onWarning() {} };
      await orRefused(() => formatRecipients(bytes, options));
      await orRefused(() => parseIdentities(bytes, options));
      assert.ok((await parseRecipients(bytes, options)).length > 0);
    };
    return { seeds, run };
  },

  "KDF controls"() {
    const seeds = [
      "HKDF digest:SHA256 hexkey:0b0b salt:a info:b mode:EXTRACT_AND_EXPAND",
      "PBKDF2 digest:sha1 pass:a salt:b iter:2",
      "SCRYPT pass:a salt:b N:16 r:1 p:1 maxmem_bytes:100000",
      "ARGON2ID pass:a salt:12345678 iter:1 memcost:8 lanes:1",
      "KBKDF mac:CMAC cipher:AES-128-CBC mode:counter hexkey:000102030405060708090a0b0c0d0e0f r:8",
      "SSKDF mac:KMAC128 key:abcdefgh maclen:20 salt:abcd properties:provider=default",
      "TLS1-PRF digest:MD5-SHA1 secret:a seed:b hexseed:00",
      "SSHKDF digest:SHA1 key:a xcghash:b session_id:c type:A",
      "X942KDF-ASN1 digest:SHA1 secret:a cekalg:AES-128-WRAP ukm:b",
      "PKCS12KDF digest:SHA1 pass:a salt:b iter:2 id:1",
    ].map(text);
    const run = async (bytes) => {
      const [name, ...controls] = decode(bytes).split(" ");
      const context = (listKdfs().find((kdf) => kdf.is(name)) ?? listKdfs()[0]).createContext();
      for (const control of controls) context.setString(...control.split(/:(.*)/s, 2));
      // A caller chooses these costs itself, so they have no limit; the run just leaves them out.
      const cost = (param) => param.type === "integer" ? context.get(param.name) : 0;
      if (!context.kdf.settableParams.some((p) => !/max/i.test(p.name) && cost(p) > 64)) {
        await context.derive(16);
      }
    };
    return { seeds, run };
  },

  async "key controls"() {
    const keys = await Promise.all(
      ["RSA", "EC", "Ed25519"].map((type) => pkey.importKey(PRIVATE[type])),
    );
    const seeds = [
      "rsa_padding_mode:pss rsa_pss_saltlen:20 digest:SHA256 rsa_mgf1_md:sha1",
      "rsa_padding_mode:oaep rsa_oaep_md:SHA1 rsa_oaep_label:00ff",
      "digest:SHA384 nonce-type:1",
      "instance:Ed25519ctx hexcontext-string:0102",
      "ec_paramgen_curve:P-256 ec_param_enc:explicit",
    ].map(text);
    const run = async (bytes) => {
      const controls = decode(bytes).split(" ");
      for (const key of keys) await orRefused(() => pkey.sign(key, PLAINTEXT, { controls }));
      await orRefused(() => pkey.encrypt(keys[0], PLAINTEXT, { controls }));
      await orRefused(() => pkey.generateKey("EC", { controls }));
    };
    return { seeds, run };
  },

  async "MLS messages"() {
    const [sender, receiver] = [await member(1), await member(0)];
    const [, , [, proposal], , [, commit]] = kinds();
    const contents = [...kinds(), [addProposal(publicKey(1, 3)), proposal], [
      commitWithPath(publicKey(1, 1)),
      commit,
    ]];
    const seeds = [];
    for (const [content, options] of contents) {
      seeds.push(await sender.protectWithAuthenticatedData(content, text("to"), options));
    }
    const run = async (bytes) => {
      await orRefused(() => readUnverifiedMlsHeader(bytes));
      await receiver.unprotectWithAuthenticatedData(bytes, { allowNonMembers: true });
      assert.ok(seeds.some((seed) => hex(seed) === hex(bytes)), "a changed message opened");
    };
    return { seeds, run };
  },

  async "MLS saved state"() {
    const [sender, receiver] = [await member(1), await member(0)];
    const skipped = await sender.protect(PLAINTEXT);
    await receiver.unprotect(await sender.protect(PLAINTEXT));
    // The checksum is made anew, or it would stop every change before the parser saw it.
    const run = async (bytes) => {
      const restored = await MlsEpoch.restore(concatBytes(bytes, sha256(bytes)));
      await orRefused(() => restored.unprotect(skipped));
    };
    return { seeds: [(await receiver.save()).slice(0, -32)], run };
  },
};

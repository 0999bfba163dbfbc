// Keys and files as ssh-keygen, age 1.3, rage, OpenSSL and keytool make them.
import assert from "node:assert/strict";
import { createHash, hkdfSync } from "node:crypto";
import { test } from "node:test";
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { p256 } from "@noble/curves/nist.js";
import { extract } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { ml_kem768_p256 } from "@noble/post-quantum/hybrid.js";
import { base64nopad, bech32 } from "@scure/base";
import { HPKE_CHACHA20_POLY1305, hpkeOpen } from "../../pkey/hpke/context.ts";
import { HKDF_SHA256 } from "../../pkey/hpke/kdf.ts";
import { kemOf } from "../../pkey/key_type.ts";
import { exportKey, importKey } from "../../pkey/mod.ts";
import { inspectAge } from "../../stream/age/mod.ts";
import { assertExit, inFolder } from "../support/cli.ts";
import { assertBytes, assertFails, text } from "../support/common.ts";
import { findProgram } from "./hosts/programs.ts";

const PHRASE = "plüm orchard";
const NAMES = { AGE: "age-1.3", RAGE: "rage", KEYTOOL: "keytool", OPENSSL4: "openssl-4" };

/** Runs `work` with a shell that stops at the first failure, and has the programs as variables. */
function withShell(work) {
  const programs = Object.entries(NAMES).map(([name, program]) => [name, findProgram(program)]);
  const env = { ...Object.fromEntries(programs), PHRASE };
  return inFolder((folder) => {
    folder.write("plain", "hello\n");
    folder.write("phrase", `${PHRASE}\n`);
    const sh = async (script) => assertExit(await folder.shell(`set -e\n${script}`, { env }), 0);
    return work({ ...folder, sh });
  });
}

test("SSH keys exchange age files with age and rage, both ways", () =>
  withShell(({ sh }) =>
    sh(`for type in ed25519 rsa; do
      ssh-keygen -q -t $type -N "" -f $type
      for peer in $AGE $RAGE; do
        sealkit seal --format age -r $type.pub plain | $peer -d -i $type | cmp - plain
        $peer -R $type.pub plain | sealkit open -k $type | cmp - plain
      done
    done`)
  ));

test("an OpenSSH key opens under every cipher that ssh-keygen has", () =>
  withShell(async ({ sh, read, readText }) => {
    for (const [i, cipher] of (await sh("ssh -Q cipher")).text.trim().split("\n").entries()) {
      const type = ["ed25519", "ecdsa -b 384", "ecdsa -b 521", "rsa -b 2048"][i % 4];
      await sh(`ssh-keygen -q -t ${type} -a 2 -Z ${cipher} -N "$PHRASE" -f key${i}`);
      const { publicKey } = await importKey(read(`key${i}`), { passphrase: PHRASE });
      assert.ok(readText(`key${i}.pub`).startsWith(await exportKey(publicKey, { format: "ssh" })));
      await assertFails(importKey(read(`key${i}`), { passphrase: "pear" }), "AUTH_FAILED");
    }
  }));

test("the way out for too many rounds of bcrypt works", () =>
  withShell(async ({ sh, run }) => {
    await sh('ssh-keygen -q -t ed25519 -a 2049 -N "$PHRASE" -f COPY');
    const advice = /ssh-keygen -p .*/.exec(
      assertExit(await run(["keygen", "-y", "COPY"]), 1).stderr,
    );
    await sh(`${advice[0]} -P "$PHRASE" -N "$PHRASE"
      sealkit seal -r COPY.pub plain | sealkit open -k COPY --passphrase-file phrase | cmp - plain`);
  }));

test("keygen -y prints what age-keygen does, for post-quantum keys too", () =>
  withShell(({ sh }) =>
    sh(`{ $AGE-keygen; $AGE-keygen -pq; } > id
      $AGE-keygen -y id > theirs
      sealkit keygen -y id | cmp - theirs`)
  ));

test("age reads a key that keygen has put under a passphrase", () =>
  withShell(async ({ sh }) => {
    await sh(`to=$(sealkit keygen --type x25519 --passphrase-file phrase -o id)
      $AGE -r $to -o sealed plain
      sealkit open -k id --passphrase-file phrase sealed | cmp - plain
      { sleep 1; cat phrase; } | script -qec "$AGE -d -i id -o out sealed" /dev/null
      cmp out plain`);
  }));

test("PKCS#12 is read as OpenSSL 3 and 4 and keytool write it", () =>
  withShell(async ({ sh, read, readText }) => {
    const kinds = ["", "-legacy", "-nomac", "-keypbe NONE", "-macalg sha512", "-pbmac1_pbkdf2"];
    await sh("openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=a.example -keyout key -out cert");
    for (const [i, flags] of kinds.entries()) {
      const program = flags.includes("pbmac1") ? "$OPENSSL4" : "openssl";
      await sh(
        `${program} pkcs12 -export -inkey key -in cert -passout env:PHRASE ${flags} -out ${i}`,
      );
      assert.equal(
        await exportKey(await importKey(read(`${i}`), { passphrase: PHRASE })),
        readText("key"),
      );
      await assertFails(importKey(read(`${i}`), { passphrase: "pear" }), "AUTH_FAILED");
    }
    await sh(`openssl pkcs12 -export -inkey key -in cert -passout pass: -out open.p12
      sealkit seal -r cert plain | sealkit open -k open.p12 | cmp - plain
      for flags in "" -J-Dkeystore.pkcs12.legacy; do
        rm -f java.p12
        store="-keystore java.p12 -storepass orchard -alias a $flags"
        $KEYTOOL -genkeypair $store -storetype PKCS12 -keyalg EC -dname CN=a.example
        $KEYTOOL -exportcert $store -rfc -file java.pem
        sealkit seal -r java.pem plain | P=orchard sealkit open -k java.p12 --passphrase-env P | cmp - plain
      done`);
  }));

test("keys under 3DES are read, and the way out for older ciphers works", () =>
  withShell(async ({ sh, read, readText }) => {
    await sh(`openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out key
      lock="-in key -passout env:PHRASE"
      openssl pkcs8 -topk8 -v2 des3 $lock -out a
      openssl pkcs8 -topk8 -v1 PBE-SHA1-3DES $lock -out b
      openssl ec -des3 $lock | tr -d '\\n' > c
      openssl pkcs8 -topk8 -v1 PBE-MD5-DES -provider legacy -provider default $lock -out OLD`);
    const { message } = await assertFails(importKey(read("OLD")), "UNSUPPORTED");
    await sh(`${/openssl .*/.exec(message)[0]} -passin env:PHRASE -passout env:PHRASE`);
    for (const name of ["a", "b", "c", "NEW"]) {
      assert.equal(
        await exportKey(await importKey(read(name), { passphrase: PHRASE })),
        readText("key"),
      );
    }
  }));

/** What a hardware key and its plugin would do. It is shown to be right by opening age's own files. */
async function openTagged(file, { kem, key, point }) {
  const { stanzas: [{ type, args, body }], headerLength } = await inspectAge(file);
  const [tag, enc] = args.map(base64nopad.decode);
  const info = text(`age-encryption.org/${type}`);
  const hash = createHash("sha256").update(point).digest().subarray(0, 4);
  assertBytes(tag, extract(sha256, Uint8Array.of(...enc, ...hash), info).subarray(0, 4));
  const suite = { kem, kdf: HKDF_SHA256, aead: HPKE_CHACHA20_POLY1305 };
  const fileKey = await hpkeOpen(suite, enc, key, info, body);
  const start = file.length - "hello\n".length - 16;
  assert.ok(start >= headerLength);
  const payloadKey = hkdfSync("sha256", fileKey, file.subarray(start - 16, start), "payload", 32);
  const nonce = Uint8Array.of(...new Uint8Array(11), 1);
  return chacha20poly1305(new Uint8Array(payloadKey), nonce).decrypt(file.subarray(start));
}

test("files for hardware keys open as those of age 1.3 do", () =>
  withShell(async ({ sh }) => {
    const [classical, hybrid] = [p256.keygen(), ml_kem768_p256.keygen()];
    const raw = { format: "raw", type: "EC", curve: "P-256", private: true };
    const key = await importKey(classical.secretKey, raw);
    const decapsulate = (enc, secret) => ml_kem768_p256.decapsulate(enc, secret);
    for (
      const [prefix, { publicKey }, token] of [
        ["age1tag", classical, { kem: kemOf(key), key, point: classical.publicKey }],
        ["age1tagpq", hybrid, {
          kem: { id: 0x50, decapsulate },
          key: hybrid.secretKey,
          point: hybrid.publicKey.subarray(1184),
        }],
      ]
    ) {
      const to = bech32.encode(prefix, bech32.toWords(publicKey), false);
      for (const program of ["$AGE", "sealkit seal --format age"]) {
        const { stdout } = await sh(`${program} -r ${to} plain`);
        assertBytes(await openTagged(stdout, token), text("hello\n"));
      }
    }
  }));

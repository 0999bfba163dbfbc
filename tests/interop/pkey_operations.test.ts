// The same pkeyutl command lines in sealkit and in openssl, each undoing or checking the other's.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExit, inFolder } from "../support/cli.ts";
import { assertBytes, pattern } from "../support/common.ts";
import { makeKey, programsIn, RECIPES } from "../support/openssl.ts";

const PADDING = "-pkeyopt rsa_padding_mode:";
const RAW = "-in message -rawin";
const DIGEST = "-in digest -pkeyopt digest:sha256";

/** By the start of a recipe's name, the flags to sign and verify with. */
const SIGNING = [
  [/^RSA$/, [
    RAW,
    `${RAW} -digest sha3-384`,
    DIGEST,
    "-in digest",
    "-in digest -rev",
    `${DIGEST} ${PADDING}x931`,
    `${DIGEST} ${PADDING}pss`,
    `${RAW} ${PADDING}pss -pkeyopt rsa_pss_saltlen:digest -pkeyopt rsa_mgf1_md:sha1`,
  ]],
  [/^(RSA.|DSA|EC, P-256)/, [RAW, DIGEST]],
  [/^EC/, [`${RAW} -digest sha512`, "-in digest"]],
  [/^SM2/, [
    `${RAW} -digest sm3`,
    `${RAW} -digest sm3 -pkeyopt distid:alice`,
    "-in digest",
  ]],
  [/^Ed/, [RAW]],
];

const ENCRYPTING = [
  [/^RSA$/, [
    `${PADDING}oaep`,
    `${PADDING}oaep -pkeyopt rsa_oaep_md:sha256 -pkeyopt rsa_mgf1_md:sha1 -pkeyopt rsa_oaep_label:0102`,
    `${PADDING}pkcs1`,
  ]],
  [/^RSA,/, [`${PADDING}oaep`]],
  [/^SM2/, [""]],
];

const DERIVING = [[/^DHX/, ["", "-pkeyopt pad:1"]], [/^DH/, [
  "",
  "-pkeyopt dh_pad:1",
]], [/^(EC|X)/, [""]]];

const flagsFor = (table, name) => table.find(([names]) => names.test(name))?.[1] ?? [];

async function exchangeSignatures(folder, [one, other], flags) {
  folder.write("signature", (await one(`pkeyutl -sign -inkey key ${flags}`)).stdout);
  const { text } = await other(`pkeyutl -verify -pubin -inkey public -sigfile signature ${flags}`);
  assert.equal(text, "Signature Verified Successfully\n");
}

async function exchangeCiphertexts(folder, [one, other], flags) {
  const { stdout } = await one(`pkeyutl -encrypt -pubin -inkey public -in digest ${flags}`);
  folder.write("ciphertext", stdout);
  const opened = await other(`pkeyutl -decrypt -inkey key -in ciphertext ${flags}`);
  assertBytes(opened.stdout, folder.read("digest"), flags);
}

for (const [name, recipe] of Object.entries(RECIPES)) {
  test(`${name}: signatures, ciphertexts and shared secrets pass both ways`, () =>
    inFolder(async (folder) => {
      const { openssl, sealkit } = programsIn(folder);
      folder.write("message", pattern(5000));
      folder.write("digest", pattern(32, 7));
      await makeKey(openssl, recipe, "key");
      await openssl("pkey -in key -pubout -out public");
      const cases = [SIGNING, ENCRYPTING, DERIVING].map((table) => flagsFor(table, name));
      assert.ok(cases.flat().length > 0);
      for (const pair of [[openssl, sealkit], [sealkit, openssl]]) {
        for (const flags of cases[0]) {
          await exchangeSignatures(folder, pair, flags);
        }
        for (const flags of cases[1]) {
          await exchangeCiphertexts(folder, pair, flags);
        }
      }
      if (cases[2].length === 0) return;
      const source = name.startsWith("X") ? recipe : "-paramfile key";
      await sealkit(
        `genpkey ${source} -out peer ${name.includes("own") ? "-allow_weak_size" : ""}`,
      );
      await openssl("pkey -in peer -pubout -out peer.public");
      for (const flags of cases[2]) {
        const ours = await sealkit(`pkeyutl -derive -inkey peer -peerkey public ${flags}`);
        const theirs = await openssl(`pkeyutl -derive -inkey key -peerkey peer.public ${flags}`);
        assertBytes(ours.stdout, theirs.stdout, flags);
      }
    }));
}

test("recovery, a hex dump, a certificate and a KDF give what OpenSSL gives", () =>
  inFolder(async (folder) => {
    const { openssl, sealkit } = programsIn(folder);
    folder.write("digest", pattern(32, 20));
    await makeKey(openssl, RECIPES.RSA, "key");
    await openssl("req -x509 -subj /CN=example -key key -out certificate");
    await openssl(`pkeyutl -sign -inkey key ${DIGEST} -out signature`);
    for (
      const flags of [
        `-sign -inkey key ${DIGEST} -hexdump`,
        "-verifyrecover -certin -inkey certificate -in signature -hexdump",
        "-verifyrecover -inkey key -in signature -pkeyopt digest:sha256",
        `-verifyrecover -inkey key -in signature ${PADDING}none`,
        "-kdf HKDF -kdflen 42 -pkeyopt md:sha256 -pkeyopt key:secret -pkeyopt hexinfo:00ff",
        "-kdf TLS1-PRF -kdflen 48 -pkeyopt md:sha256 -pkeyopt secret:s -pkeyopt seed:t",
      ]
    ) {
      const line = `pkeyutl ${flags}`;
      assertBytes((await sealkit(line)).stdout, (await openssl(line)).stdout, flags);
    }
    const wrong = "pkeyutl -verify -inkey key -sigfile signature -in digest"
      .split(" ");
    assertExit(await folder.run(wrong), 1, /does not match/);
  }));

import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { test } from "node:test";
import { sha384 } from "@noble/hashes/sha2.js";
import { decrypt, derive, exportKey, generateKey, importKey, verify } from "../../../pkey/mod.ts";
import { assertExit, inFolder } from "../../support/cli.ts";
import { assertBytes, pattern } from "../../support/common.ts";
import { PRIVATE, PUBLIC } from "../../support/key_fixtures.ts";

const pkeyutl = (line) => `pkeyutl ${line}`.split(" ");

test("pkeyutl signs a message or its digest, and a mismatch exits with 1", () =>
  inFolder(async ({ ok, run, write, read }) => {
    const message = pattern(2 ** 20 + 1);
    write("key", PRIVATE.EC);
    write("public", PUBLIC.EC);
    await ok(pkeyutl("-inkey key -rawin -digest sha384 -out signature"), { input: message });
    const key = await importKey(PUBLIC.EC);
    assert.ok(await verify(key, read("signature"), message, { digest: "sha384" }));
    const check = pkeyutl("-verify -pubin -inkey public -sigfile signature -pkeyopt digest:sha384");
    const { text } = await ok(check, { input: sha384(message) });
    assert.equal(text, "Signature Verified Successfully\n");
    const failed = assertExit(await run(check, { input: pattern(48) }), 1);
    assert.equal(failed.text, "Signature Verification Failure\n");
    assertExit(await run(check, { input: pattern(65) }), 2, /-rawin/);
  }));

test("pkeyutl signs an empty message with Ed25519", () =>
  inFolder(async ({ ok, write }) => {
    write("key", PRIVATE.Ed25519);
    const { stdout } = await ok(pkeyutl("-sign -inkey key"));
    assert.ok(await verify(await importKey(PUBLIC.Ed25519), stdout, new Uint8Array(0)));
  }));

test("pkeyutl encrypts with OAEP, and keeps what it decrypts private", () =>
  inFolder(async ({ ok, run, write, read, mode, list }) => {
    write("key", PRIVATE.RSA);
    const { stdout } = await ok(pkeyutl("-encrypt -inkey key"), { input: pattern(9) });
    const key = await importKey(PRIVATE.RSA);
    assertBytes(await decrypt(key, stdout, { padding: "oaep" }), pattern(9));
    await ok(pkeyutl("-decrypt -inkey key -out plain"), { input: stdout });
    assertBytes(read("plain"), pattern(9));
    assert.equal(mode("plain"), 0o600);
    stdout[99] ^= 1;
    assertExit(await run(pkeyutl("-decrypt -inkey key -out other"), { input: stdout }), 1);
    assert.deepEqual(list(), ["key", "plain"]);
  }));

test("pkeyutl derives a shared secret, also from an age recipient", () =>
  inFolder(async ({ ok, write }) => {
    const peer = await generateKey("X25519");
    write("key", PRIVATE.X25519);
    write("peer", await exportKey(peer.publicKey, { format: "age" }));
    const { stdout } = await ok(pkeyutl("-derive -inkey key -peerkey peer"));
    assertBytes(stdout, await derive(peer, await importKey(PUBLIC.X25519)));
  }));

test("pkeyutl refuses flags and keys that do not fit", () =>
  inFolder(async ({ run, write, path }) => {
    write("public", PUBLIC.RSA);
    write("huge", "");
    truncateSync(path("huge"), 2 ** 30 + 1);
    write("large", new Uint8Array(65537));
    const cases = [
      ["-sign", 2, /needs -inkey/],
      ["-verify -inkey public", 2, /needs -sigfile/],
      ["-encrypt -decrypt -inkey public", 2, /does not go with/],
      ["-encrypt -inkey public -digest sha256", 2, /-digest does not go with -encrypt/],
      ["-sign -inkey -", 2, /only one file/],
      ["-sign -inkey public", 1, /private key is needed, but got the RSA public key/],
      ["-encrypt -inkey public -in huge", 1, /too large/],
      ["-verify -inkey public -sigfile large", 1, /too large/],
    ];
    for (const [line, status, message] of cases) {
      assertExit(await run(pkeyutl(line)), status, message);
    }
  }));

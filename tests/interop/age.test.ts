// age files exchanged both ways with the age command and with age-encryption from npm.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import * as typage from "age-encryption";
import { exportKey, generateKey, importKey } from "../../pkey/mod.ts";
import { openAge, openAgeSeekable, sealAge } from "../../stream/age/mod.ts";
import { identity, passphrase, recipient } from "../../stream/mod.ts";
import { CHUNK } from "../stream/age/support.ts";
import { assertBytes, pattern, text } from "../support/common.ts";

const SIZES = [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 300 * CHUNK + 5];
const PASSPHRASE = "cafe\u0301 au lait";

/** Registers a test that gets a folder of its own, and ways to use files and commands in it. */
function testInFolder(name, body) {
  test(name, async () => {
    const cwd = mkdtempSync(join(tmpdir(), "sealkit-age-"));
    try {
      await body({
        run: (command, args, input) => execFileSync(command, args, { cwd, input, stdio: "pipe" }),
        read: (file) => readFileSync(join(cwd, file)),
        write: (file, data) => writeFileSync(join(cwd, file), data),
        remove: (file) => rmSync(join(cwd, file)),
      });
    } finally {
      rmSync(cwd, { recursive: true });
    }
  });
}

testInFolder(
  "the age command: X25519, binary and armored",
  async ({ run, read, write, remove }) => {
    run("age-keygen", ["-o", "theirs.key"]);
    const theirs = await importKey(read("theirs.key"));
    const ours = await generateKey("X25519");
    write("ours.key", await exportKey(ours, { format: "age" }));
    const address = await exportKey(ours.publicKey, { format: "age" });
    assert.equal(run("age-keygen", ["-y", "ours.key"]).toString().trim(), address.trim());

    for (const size of SIZES) {
      const plaintext = pattern(size);
      for (const armor of [false, true]) {
        write("file.age", await sealAge([theirs, ours].map(recipient), plaintext, { armor }));
        for (const key of ["theirs.key", "ours.key"]) {
          // age creates no output for an empty plaintext.
          write("plain", "");
          run("age", ["-d", "-i", key, "-o", "plain", "file.age"]);
          assertBytes(read("plain"), plaintext);
        }
        remove("file.age");
        const flags = ["-e", "-i", "theirs.key", "-r", address.trim(), ...armor ? ["-a"] : []];
        run("age", [...flags, "-o", "file.age", "plain"]);
        for (const key of [theirs, ours]) {
          assertBytes(await openAge(identity(key), read("file.age")), plaintext);
        }
        if (armor) continue;
        const file = await openAgeSeekable(identity(ours), read("file.age"));
        assertBytes(await file.read(size >> 1, size), plaintext.subarray(size >> 1));
      }
    }
  },
);

testInFolder("the age command: a passphrase", async ({ run, read, write }) => {
  // age reads a passphrase only from a terminal, which util-linux's script provides.
  const onTerminal = (command, lines) =>
    run("script", ["-qec", command, "/dev/null"], `${PASSPHRASE}\n`.repeat(lines));
  write("ours.age", await sealAge(passphrase(PASSPHRASE), pattern(1000), { workFactor: 12 }));
  onTerminal("age -d -o plain ours.age", 1);
  assertBytes(read("plain"), pattern(1000));
  onTerminal("age -p -o theirs.age plain", 2);
  assertBytes(await openAge(passphrase(PASSPHRASE), read("theirs.age")), pattern(1000));
});

async function exchange({ to, me, options, encrypter, decrypter, sizes }) {
  for (const size of sizes) {
    const plaintext = pattern(size);
    assertBytes(await decrypter.decrypt(await sealAge(to, plaintext, options)), plaintext);
    const armored = await sealAge(to, plaintext, { ...options, armor: true });
    const decoded = typage.armor.decode(new TextDecoder().decode(armored));
    assertBytes(await decrypter.decrypt(decoded), plaintext);
    const theirs = await encrypter.encrypt(plaintext);
    assertBytes(await openAge(me, theirs), plaintext);
    assertBytes(await openAge(me, text(typage.armor.encode(theirs))), plaintext);
  }
}

for (const generate of ["generateX25519Identity", "generateHybridIdentity"]) {
  test(`age-encryption: ${generate}`, async () => {
    const secret = await typage[generate]();
    const address = await typage.identityToRecipient(secret);
    const [encrypter, decrypter] = [new typage.Encrypter(), new typage.Decrypter()];
    encrypter.addRecipient(address);
    decrypter.addIdentity(secret);
    const [to, me] = [recipient(await importKey(address)), identity(await importKey(secret))];
    await exchange({ to, me, encrypter, decrypter, sizes: SIZES.slice(0, -1) });
  });
}

test("age-encryption: a passphrase", async () => {
  const [encrypter, decrypter] = [new typage.Encrypter(), new typage.Decrypter()];
  encrypter.setPassphrase(PASSPHRASE);
  encrypter.setScryptWorkFactor(10);
  decrypter.addPassphrase(PASSPHRASE);
  const [key, options] = [passphrase(PASSPHRASE), { workFactor: 10 }];
  await exchange({ to: key, me: key, options, encrypter, decrypter, sizes: [0, CHUNK + 1] });
});

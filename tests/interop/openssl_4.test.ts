// Post-quantum keys, encapsulation and the differing defaults, both ways with OpenSSL 4.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExit, inFolder, runProgram, shellCommand } from "../support/cli.ts";
import { assertBytes, pattern } from "../support/common.ts";
import { sampled } from "../support/exhaustive.ts";
import { programsIn } from "../support/openssl.ts";
import { ANSWERS } from "../pkey/post_quantum_answers.ts";
import { findProgram } from "./hosts/programs.ts";

const NAMES = Object.keys(ANSWERS);
const CURVES = ["P-256", "P-384", "P-521"].map((name) => `EC -pkeyopt group:${name}`);

/** Calls `work` with one program as `a` and the other as `b`, and then the other way round. */
async function bothWays(work) {
  for (const turn of [0, 1]) {
    await inFolder((folder) => {
      const { openssl, sealkit } = programsIn(folder, findProgram("openssl-4"));
      folder.write("message", pattern(100));
      return turn ? work(sealkit, openssl, folder) : work(openssl, sealkit, folder);
    });
  }
}

for (const algorithm of [...NAMES.slice(0, 3), "X25519", "X448", ...CURVES]) {
  test(`${algorithm}: each decapsulates what the other encapsulates`, () =>
    bothWays(async (a, b, { read }) => {
      const kemop = algorithm.includes("KEM") ? "" : "-kemop DHKEM";
      await a(`genpkey -algorithm ${algorithm} -out key`);
      await b("pkey -in key -pubout -out public");
      await b(`pkeyutl -encap ${kemop} -pubin -inkey public -out sent -secret secret`);
      for (const [index, program] of [a, b].entries()) {
        await program(`pkeyutl -decap ${kemop} -inkey key -in sent -secret got${index}`);
        assertBytes(read(`got${index}`), read("secret"));
      }
    }));
}

// The sets with small signatures take seconds each; pkey/post_quantum.test.ts has them all.
const SIGNERS = NAMES.slice(3).filter((name) => !name.endsWith("s"));
for (const algorithm of [...sampled(SIGNERS, 2), "SLH-DSA-SHA2-128s"]) {
  test(`${algorithm}: each verifies what the other signs`, () =>
    bothWays(async (a, b) => {
      const flags = "-in message -pkeyopt context-string:app";
      await a(`genpkey -algorithm ${algorithm} -out key`);
      await b(`pkeyutl -sign -inkey key ${flags} -out signature`);
      await a(`pkeyutl -verify -inkey key ${flags} -sigfile signature`);
    }));
}

test("each form of a private key is read, printed and written again as OpenSSL does it", () =>
  inFolder(async (folder) => {
    const { openssl, sealkit } = programsIn(folder, findProgram("openssl-4"));
    for (const [family, set] of [["ml-kem", "1024"], ["ml-dsa", "44"], ["slh-dsa", "SHAKE-192f"]]) {
      for (const form of family === "slh-dsa" ? [""] : ["seed-only", "priv-only", "seed-priv"]) {
        const chosen = form && `-provparam ${family}.output_formats=${form}`;
        await openssl(`genpkey -algorithm ${family}-${set} ${chosen} -out key`);
        assert.equal((await sealkit("pkey -in key")).text, folder.readText("key"));
        for (const line of ["-text -noout", "-text_pub -noout", "-pubout", "-check -noout"]) {
          const [ours, theirs] = [
            await sealkit(`pkey -in key ${line}`),
            await openssl(`pkey -in key ${line}`),
          ];
          assert.equal(ours.text, theirs.text, `${family} ${form} ${line}`);
        }
      }
    }
  }));

test("a terminal is told where the defaults differ, and the option it names makes them agree", () =>
  inFolder(async (folder) => {
    const { openssl, sealkit } = programsIn(folder, findProgram("openssl-4"));
    const onTerminal = async (line) => {
      const words = [findProgram("script"), "-qec", shellCommand(line.split(" ")), "/dev/null"];
      return assertExit(await runProgram(words, { cwd: folder.path() }), 0).text;
    };
    const optionIn = (notice) => /-pkeyopt \S+/.exec(notice)[0];
    folder.write("message", pattern(100));

    await openssl("genpkey -algorithm RSA -out rsa");
    const encrypt = "pkeyutl -encrypt -inkey rsa -in message -out sent -f";
    const padding = optionIn(await onTerminal(encrypt));
    assertBytes(
      (await openssl(`pkeyutl -decrypt -inkey rsa -in sent ${padding}`)).stdout,
      pattern(100),
    );
    assert.equal(await onTerminal(`${encrypt} ${padding}`), "");
    assert.equal((await sealkit(encrypt)).stderr, "");

    await openssl("genpkey -algorithm SM2 -out sm2");
    const sign = "pkeyutl -sign -inkey sm2 -rawin -in message -out signature -f";
    assert.equal(await onTerminal(`${sign} ${optionIn(await onTerminal(sign))}`), "");
    await openssl("pkeyutl -verify -inkey sm2 -rawin -digest sm3 -in message -sigfile signature");
  }));

test("-encap needs a -secret of its own, which only its owner can read", () =>
  inFolder(async ({ ok, run, mode, list }) => {
    await ok(["genpkey", "-algorithm", "MLKEM768-X25519", "-out", "key"]);
    const encap = ["pkeyutl", "-encap", "-inkey", "key", "-out", "sent"];
    assertExit(await run(encap), 2, /needs -secret/);
    assertExit(await run([...encap, "-secret", "./sent"]), 2, /same file/);
    assertExit(await run([...encap, "-secret", "key", "-f"]), 2);
    assert.deepEqual(list(), ["key"]);
    await ok([...encap, "-secret", "secret"]);
    assert.equal(mode("secret"), 0o600);
  }));

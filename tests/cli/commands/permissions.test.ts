import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { test } from "node:test";
import { passphrase, seal } from "../../../stream/mod.ts";
import { assertExit, KEY, withKey } from "../../support/cli.ts";
import { assertBytes, pattern, RUNTIME } from "../../support/common.ts";

const onDeno = (name, work) =>
  RUNTIME === "deno" ? test(name, work) : test(`${name}: only on Deno`, { skip: true }, () => {});

onDeno(
  "the standard streams need no permission",
  () =>
    withKey(async ({ ok }) => {
      const permissions = [];
      await ok(["keygen"], { permissions });
      await ok(["keygen", "--type", "x25519"], { permissions });
      await ok(["inspect"], { permissions, input: await seal(KEY, pattern(10)) });
      const input = await seal(passphrase("p", { memory: 64 }), pattern(10));
      const options = {
        permissions: ["--allow-env=PASS"],
        env: { PASS: "p" },
        input,
      };
      assertBytes((await ok(["open", "--passphrase-env", "PASS"], options)).stdout, pattern(10));
    }),
);

onDeno(
  "files need access to themselves and to the output's folder, and no more",
  () =>
    withKey(async ({ ok, run, shell, path, write, read, list }) => {
      mkdirSync(path("out"));
      write("in", pattern(3_000_000));
      const permissions = ["--allow-read=key,in,out", "--allow-write=out"];
      const cipher = ["--cipher", "chacha20-poly1305"];
      await ok(["seal", "-k", "key", ...cipher, "-o", "out/sealed", "in"], {
        source: true,
        permissions,
      });
      await ok(["open", "-k", "key", "-o", "out/plain", "out/sealed"], { permissions });
      assertBytes(read("out/plain"), pattern(3_000_000));
      const script = "sealkit seal -k key < in | sealkit open -k key | cmp - in";
      assertExit(await shell(script, { permissions: ["--allow-read=key"] }), 0, /^$/);
      const refused = await run(["seal", "-k", "key", "-o", "out/new", "in"], {
        permissions: [permissions[0]],
      });
      assertExit(refused, 3, /--allow-write/);
      assert.deepEqual(list("out"), ["plain", "sealed"]);
    }),
);

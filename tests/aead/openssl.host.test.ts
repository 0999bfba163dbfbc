import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { AES_256_GCM } from "../../aead/gcm.ts";
import { aes256Gcm, aes256GcmSiv } from "../../aead/mod.ts";
import { prepareCipher } from "../../aead/primitive.ts";
import { hkdf } from "../../kdf/hkdf.ts";
import { FFI } from "../support/aead.ts";
import { assertFails, pattern } from "../support/common.ts";

const USER = fileURLToPath(new URL("ffi_user.ts", import.meta.url));
const options = { skip: FFI.length === 0 && "FFI is used on Deno under Linux only" };

const CASES = [
  ["--allow-ffi", "", "ffi", true],
  ["--allow-read", "", "node", false],
  ["--allow-ffi=/opt", "", "node", false],
  ["--allow-ffi --deny-ffi=/opt", "", "node", false],
  ["-A", "revoked", "node", false],
  ["-A", "macOS", "node", false],
  ["-A", "missing", "node", true],
  ["-A", "any tag", "node", true],
];

for (const [flags, fault, provider, loads] of CASES) {
  test(`deno run ${flags} takes the ${provider} provider${fault && `: ${fault}`}`, options, () => {
    const args = ["run", ...flags.split(" "), USER, fault];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
    assert.equal(stderr, "");
    const { asked, ...result } = JSON.parse(stdout);
    assert.deepEqual(result, { provider, contexts: 0, byte: 7, refusal: "AUTH_FAILED" });
    assert.equal(asked.length > 0, loads);
    for (const name of asked) assert.match(name, /^libcrypto\.so\.[34]$/);
  });
}

test("OpenSSL is never shown an array of the wrong length", options, async () => {
  const cipher = await prepareCipher(AES_256_GCM, pattern(32), "ffi");
  const [nonce, ad] = [pattern(12), pattern(0)];
  assert.throws(() => cipher.seal(nonce, pattern(100), ad, pattern(115)), /arguments/);
  assert.throws(() => cipher.open(nonce, pattern(100), ad, pattern(83)), /arguments/);
  assert.throws(() => cipher.open(nonce, pattern(15), ad, pattern(0)), /arguments/);
  assert.throws(() => cipher.seal(pattern(11), pattern(1), ad), /arguments/);
  await assert.rejects(prepareCipher(AES_256_GCM, pattern(16), "ffi"), /key/);
});

test("a provider that serves a few algorithms is refused for the others", async () => {
  await assertFails(aes256Gcm.importKey(pattern(32), { provider: "wasm" }), "UNSUPPORTED");
  for (const provider of ["ffi", "wasm"]) {
    await assertFails(aes256GcmSiv.importKey(pattern(32), { provider }), "UNSUPPORTED");
    await assertFails(hkdf({ digest: "sha256", key: "k", length: 1, provider }), "UNSUPPORTED");
  }
});

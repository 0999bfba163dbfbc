// Each key type can be imported alone.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "../support/vectors.ts";

/** For each export, text that only a bundle with that type's arithmetic holds. */
const MARKS = {
  rsa: "rsa_keygen_bits",
  dsa: "dsa_paramgen_bits",
  dh: "dh_paramgen_generator",
  ec: "ecdh_cofactor_mode",
  sm2: "hexdistid",
  x25519: "77076d0a7318a57d",
  x448: "9a8f4925d1519f57",
  ed25519: "9d61b19deffd5a60",
  ed448: "6c82a562cb808d10",
  mlkem768X25519: "coefficient out of range",
  siphash: "d-rounds",
};

for (const name of Object.keys(MARKS)) {
  test(`a bundle that uses only ${name} holds no other key type`, () => {
    const input = `export { ${name}, checkKey, derive, sign, verify } from "./pkey/mod.ts";`;
    const esbuild = join(ROOT, "node_modules/.bin/esbuild");
    const flags = ["--bundle", "--minify", "--format=esm"];
    const bundle = execFileSync(esbuild, flags, { cwd: ROOT, input, encoding: "utf8" });
    assert.deepEqual(Object.keys(MARKS).filter((type) => bundle.includes(MARKS[type])), [name]);
  });
}

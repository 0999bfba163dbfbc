// The ways in which workerd and browsers differ from the server runtimes.
import assert from "node:assert/strict";
import { createCipheriv, createHmac, pbkdf2Sync, scryptSync } from "node:crypto";
import { test } from "node:test";
import { hex, pattern } from "../support/common.ts";
import { INSECURE_HOST } from "./hosts/chromium.ts";
import { callInChromium, callInWorkerd } from "./hosts/evaluate.ts";
import { pastNativeLimits } from "./hosts/probes.ts";

const PROBES = "tests/interop/hosts/probes.ts";
const SURVEY = "tests/interop/hosts/survey.ts";
const STREAMS = { opened: true, range: true, aborted: "aborted", cancelled: "cancelled" };

test("workerd before 2022-11-30 passes bytes through, so every stream refuses to start", async () => {
  const old = { compatibilityDate: "2022-11-29" };
  assert.equal(await callInWorkerd(PROBES, "plainTransform", old), 1);
  for (const [name, result] of Object.entries(await callInWorkerd(PROBES, "constructors", old))) {
    assert.match(result, /^UNSUPPORTED: .*2022-11-30/, `${name}: ${result}`);
  }
});

for (
  const options of [
    { compatibilityDate: "2022-11-30" },
    { compatibilityFlags: ["nodejs_compat"] },
  ]
) {
  test(`streams work in workerd with ${JSON.stringify(options)}`, async () => {
    assert.equal(await callInWorkerd(PROBES, "plainTransform", options), 2);
    assert.deepEqual(await callInWorkerd(PROBES, "streams", options), STREAMS);
  });
}

// workerd itself refuses randomness, timers and I/O at import, and WebAssembly built at run time.
for (const compatibilityFlags of [[], ["nodejs_compat"]]) {
  test(`the library loads in workerd with flags [${compatibilityFlags}], and all of it runs`, async () => {
    const rows = await callInWorkerd(SURVEY, "survey", { compatibilityFlags });
    for (const [name, row] of Object.entries(rows)) {
      assert.ok(row.chosen, `${name}: ${row.refusal}`);
    }
    assert.equal(rows["stream, aes-256-gcm"].chosen, "webcrypto");
  });
}

test("PBKDF2 past the cap of hosted Workers falls to the next provider", async () => {
  const { keys, asked } = await callInWorkerd(PROBES, "cappedPbkdf2");
  const counts = [100_000, 100_001];
  assert.deepEqual(keys, counts.map((n) => hex(pbkdf2Sync("password", "salt", n, 32, "sha256"))));
  assert.deepEqual(asked.slice(-2), counts);
});

for (
  const [host, call] of [
    ["Node", pastNativeLimits],
    ["workerd", () => callInWorkerd(PROBES, "pastNativeLimits")],
    ["Chromium", () => callInChromium(PROBES, "pastNativeLimits")],
  ]
) {
  test(`${host}'s caps on AES-192, HKDF, scrypt and randomness are hidden`, async () => {
    const { randomTail, ...results } = await call();
    const cipher = createCipheriv("aes-192-gcm", pattern(24), pattern(12));
    const hmac = (key, data) => createHmac("sha256", key).update(data).digest();
    assert.deepEqual(results, {
      aes192: hex([...cipher.update(pattern(40)), ...cipher.final(), ...cipher.getAuthTag()]),
      hkdf: hex(hmac(hmac(new Uint8Array(32), pattern(32)), Uint8Array.of(...pattern(2000), 1))),
      scrypt: hex(scryptSync("password", "salt", 32, { N: 65536, maxmem: 2 ** 27 })),
    });
    assert.ok(randomTail > 250);
  });
}

test("streams work in a browser without for-await on streams or a cancel hook", async () => {
  const before = `
    delete ReadableStream.prototype[Symbol.asyncIterator];
    delete ReadableStream.prototype.values;
    delete ReadableStream.from;
    globalThis.TransformStream = class extends TransformStream {
      constructor({ start, transform, flush } = {}, ...rest) {
        super({ start, transform, flush }, ...rest);
      }
    };`;
  assert.deepEqual(await callInChromium(PROBES, "streams", { before }), STREAMS);
});

test("on an insecure origin, whatever cannot run names HTTPS as the cause", async () => {
  const rows = await callInChromium(SURVEY, "survey", { host: INSECURE_HOST });
  for (const [name, { chosen, refusal }] of Object.entries(rows)) {
    assert.ok(
      /^(noble|wasm)$/.test(chosen) || /HTTPS/.test(refusal),
      `${name}: ${chosen ?? refusal}`,
    );
  }
  // AES-GCM does not drop to JavaScript, whose tables leak through timing, unless it is asked to.
  assert.match(rows["stream, aes-256-gcm"].refusal, /HTTPS/);
});

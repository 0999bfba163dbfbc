// The signal and onProgress of the password KDFs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { argon2id, getKdf, listKdfs, pbkdf2, pkcs12kdf, scrypt } from "../../kdf/mod.ts";
import { assertFails } from "../support/common.ts";

const COMMON = { password: "password", salt: "some salt", length: 32 };

/** For each: a small cost, and one that would keep noble busy for seconds or longer. */
const TASKS = [
  ["ARGON2ID", argon2id, { memory: 256, passes: 1 }, { passes: 2 ** 16 }],
  ["SCRYPT", scrypt, { N: 256 }, { N: 256, p: 4096 }], // many lanes, each far below a slice
  ["PBKDF2", pbkdf2, { digest: "sha256", iterations: 3000 }, { iterations: 2 ** 31 }],
  ["PKCS12KDF", pkcs12kdf, { digest: "sha1", id: 1, iterations: 3000 }, { iterations: 2 ** 31 }],
];

/** Why no timer can be relied on to fire here while noble derives, if that is so. */
function timersStall(name) {
  const host = globalThis.navigator?.userAgent ?? "";
  if (host === "Cloudflare-Workers") {
    return "workerd's clock stands still, and noble gives way by it";
  }
  return name === "SCRYPT" && host.includes("Firefox") && "Firefox may put noble's pauses first";
}

for (const [name, derive, small, endless] of TASKS) {
  const options = { ...COMMON, ...small };
  const providers = () =>
    ["webcrypto", "node", "noble"].filter((provider) =>
      listKdfs({ provider }).some((kdf) => kdf.is(name))
    );

  test(`${name} reports rising progress from 0 to 1`, async () => {
    for (const provider of providers()) {
      const seen = [];
      const key = await derive({ ...options, provider, onProgress: (done) => seen.push(done) });
      assert.deepEqual(key, await derive(options));
      assert.deepEqual([seen[0], seen.at(-1)], [0, 1]);
      assert.ok(seen.every((done, i) => i === 0 || done > seen[i - 1]));
      if (provider === "noble") assert.ok(seen.length > 10, `${seen.length} reports`);
    }
  });

  test(`${name} rejects with the reason of a signal, aborted before or after the call`, async () => {
    const reason = new RangeError("stop");
    const isReason = (error) => error === reason;
    for (const provider of providers()) {
      const controller = new AbortController();
      const pending = derive({ ...options, provider, signal: controller.signal });
      controller.abort(reason);
      await assert.rejects(pending, isReason);
      await assert.rejects(derive({ ...options, provider, signal: controller.signal }), isReason);
    }
  });

  test(`${name} in JavaScript lets a timer stop it`, { skip: timersStall(name) }, async () => {
    const controller = new AbortController();
    const reason = new RangeError("stop");
    setTimeout(() => controller.abort(reason), 5);
    const pending = derive({
      ...options,
      ...endless,
      provider: "noble",
      signal: controller.signal,
    });
    await assert.rejects(pending, (error) => error === reason);
  });

  test(`${name} passes on what onProgress throws, and checks both options`, async () => {
    const thrown = new RangeError("mine");
    const onProgress = (done) => {
      if (done > 0) throw thrown;
    };
    const pending = derive({ ...options, provider: "noble", onProgress });
    await assert.rejects(pending, (error) => error === thrown);
    await assertFails(derive({ ...options, signal: true }), "INVALID_ARGUMENT", /signal/);
    await assertFails(derive({ ...options, onProgress: 1 }), "INVALID_ARGUMENT", /onProgress/);
  });

  test(`a context of ${name} takes signal and onProgress`, async () => {
    const { length, ...params } = options;
    const context = getKdf(name).createContext();
    let last;
    await context.derive(length, { ...params, onProgress: (done) => last = done });
    assert.equal(last, 1);
    await assert.rejects(context.derive(length, { signal: AbortSignal.abort() }), {
      name: "AbortError",
    });
  });
}

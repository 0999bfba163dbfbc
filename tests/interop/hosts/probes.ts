// What runtimes.node.test.ts runs inside workerd and Chromium.
import { randomBytes } from "../../../internal/bytes.ts";
import * as sealkit from "../../../mod.ts";
import { hex, pattern, text } from "../../support/common.ts";
import { collect, drain, through } from "../../support/streams.ts";

const KEY = pattern(32);
const outcome = async (work) => {
  try {
    return await work();
  } catch (error) {
    return `${error.code ?? error.name}: ${error.message}`;
  }
};

/** What the host's own TransformStream gives for a transformer that should turn 1 into 2. */
export async function plainTransform() {
  const transform = (_, controller) => controller.enqueue(Uint8Array.of(2));
  const { readable, writable } = new TransformStream({ transform });
  writable.getWriter().write(Uint8Array.of(1));
  return (await readable.getReader().read()).value[0];
}

/** "ok" or the error, for everything that is built on a TransformStream. */
export async function constructors() {
  const words = sealkit.passphrase("words", { memory: 32, passes: 1 });
  const identity = sealkit.identity(await sealkit.generateKey("X25519"));
  const recipient = sealkit.recipient((await sealkit.generateKey("X25519")).publicKey);
  const calls = {
    SealStream: () => new sealkit.SealStream(KEY),
    withVisibleData: () => sealkit.SealStream.withVisibleData("a", words),
    OpenStream: () => new sealkit.OpenStream(KEY),
    rewrap: () => sealkit.rewrap(KEY, KEY),
    AgeSealStream: () => new sealkit.AgeSealStream(recipient),
    AgeOpenStream: () => new sealkit.AgeOpenStream(identity),
  };
  const results = {};
  for (const [name, call] of Object.entries(calls)) {
    results[name] = await outcome(async () => (await call(), "ok"));
  }
  return results;
}

/** The main job and its ways of stopping, with nothing but readers and writers. */
export async function streams() {
  const data = pattern(300_000);
  const sealed = await through(new sealkit.SealStream(KEY), data, [70_001]);
  const opened = await through(new sealkit.OpenStream(KEY), sealed, [9_973]);
  const range = await collect((await sealkit.openSeekable(KEY, sealed)).stream({ start: 65_530 }));

  const aborted = new sealkit.SealStream(KEY);
  const output = drain(aborted.readable);
  await aborted.writable.abort(new Error("aborted"));
  const cancelled = new sealkit.OpenStream(KEY);
  await cancelled.readable.cancel(new Error("cancelled"));
  return {
    opened: hex(opened) === hex(data),
    range: hex(range) === hex(data.subarray(65_530)),
    aborted: (await output).error?.message,
    cancelled: await cancelled.header.catch((error) => error.message),
  };
}

/** PBKDF2 at and past the cap of hosted Workers, which local workerd lacks and so is added here. */
export async function cappedPbkdf2() {
  const deriveBits = crypto.subtle.deriveBits.bind(crypto.subtle);
  const asked = [];
  crypto.subtle.deriveBits = (algorithm, ...rest) => {
    asked.push(algorithm.iterations);
    if (!(algorithm.iterations > 100_000)) return deriveBits(algorithm, ...rest);
    return Promise.reject(new DOMException("too many iterations", "NotSupportedError"));
  };
  const options = { digest: "sha256", password: text("password"), salt: text("salt"), length: 32 };
  const keys = [];
  for (const iterations of [100_000, 100_001]) {
    keys.push(hex(await sealkit.pbkdf2({ ...options, iterations })));
  }
  return { keys, asked };
}

/** Work that one host or another refuses to do in one native call. */
export async function pastNativeLimits() {
  const key = await sealkit.aes192Gcm.importKey(pattern(24));
  const scrypt = { password: "password", salt: "salt", N: 65536, r: 8, p: 1, length: 32 };
  const random = randomBytes(200_000);
  return {
    aes192: hex(await key.seal(pattern(12), pattern(40))),
    hkdf: hex(await sealkit.hkdf({ digest: "sha256", key: KEY, info: pattern(2000), length: 32 })),
    scrypt: hex(await sealkit.scrypt(scrypt)),
    randomTail: new Set(random.subarray(-4096)).size,
  };
}

// Run by fallback.host.test.ts, in a process of its own because self-tests are remembered. It
// breaks the runtime's cryptography in the way that its argument names, derives every known answer,
// and prints the providers that did the work.
import assert from "node:assert/strict";
import * as node from "node:crypto";
import process from "node:process";
import { getKdf } from "../../kdf/mod.ts";
import { hex } from "../support/common.ts";
import { ANSWERS } from "./answers.ts";

const FAULTS = {
  /** Every native function answers with zeros. */
  wrong() {
    const stream = { update: () => stream, digest: () => new Uint8Array(32) };
    const later = (...args) => args.at(-1)(null, new Uint8Array(72));
    crypto.subtle.deriveBits = () => Promise.resolve(new ArrayBuffer(72));
    return { createHmac: () => stream, pbkdf2: later, scrypt: later, argon2: later };
  },
  /** Only the one-call HKDF is wrong. */
  wrongHkdf: () => ({ ...node, hkdfSync: (...args) => new ArrayBuffer(args[4]) }),
  /** There is no Node module, and WebCrypto caps PBKDF2's iterations, as hosted Workers do. */
  capped() {
    const deriveBits = crypto.subtle.deriveBits.bind(crypto.subtle);
    crypto.subtle.deriveBits = (algorithm, ...rest) =>
      algorithm.iterations > 100
        ? Promise.reject(new Error("cap"))
        : deriveBits(algorithm, ...rest);
  },
  /** Neither is there, as in a browser on plain HTTP. */
  bare: () => void Object.defineProperty(globalThis, "crypto", { value: {} }),
};

const module = FAULTS[process.argv[2]]();
process.getBuiltinModule = () => module;

const chosen = {};
for (const [, name, expected, { length, ...params }] of ANSWERS) {
  const context = getKdf(name).createContext();
  // Twice, because a self-test may not have ended during the first call.
  for (let i = 0; i < 2; i++) assert.equal(hex(await context.derive(length, params)), expected);
  if (name === "HKDF") assert.equal(hex(await context.derive(100)).indexOf(expected), 0);
  (chosen[name] ??= []).push(context.provider);
}
console.log(JSON.stringify(chosen));

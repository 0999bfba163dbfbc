// Helpers for any test. Nothing here needs a file system, so it also runs in workerd and Chromium.
import assert from "node:assert/strict";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { SealkitError } from "../../internal/errors.ts";
import { builtinModule, runtime } from "../../internal/runtime.ts";

export const RUNTIME = runtime();

/** The providers that this runtime has. Not each has every algorithm. */
export const PROVIDERS = builtinModule("crypto")
  ? ["webcrypto", "node", "noble"]
  : ["webcrypto", "noble"];

export const hex = (bytes) => bytesToHex(new Uint8Array(bytes));
export const unhex = (text) => hexToBytes(text.replace(/\s/g, ""));
export const text = (string) => new TextEncoder().encode(string);

/** `length` bytes in which byte i is (start + i) mod 251. */
export function pattern(length, start = 0) {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = (start + i) % 251;
  return bytes;
}

/** Compares bytes, and names the first difference instead of printing both. */
export function assertBytes(actual, expected, label = "bytes") {
  assert.equal(actual.length, expected.length, `${label}: length ${actual.length}`);
  for (let i = 0; i < actual.length; i++) {
    if (actual[i] !== expected[i]) assert.fail(`${label}: first difference at byte ${i}`);
  }
}

/** Runs `work` (a function or a promise), expects a SealkitError with `code`, and returns it. */
export async function assertFails(work, code, message = /./) {
  try {
    await (typeof work === "function" ? work() : work);
  } catch (error) {
    if (!(error instanceof SealkitError)) throw error;
    assert.ok([code].flat().includes(error.code), `${error.code}, not ${code}: ${error.message}`);
    assert.match(error.message, message);
    return error;
  }
  assert.fail(`succeeded, but should have failed with ${code}`);
}

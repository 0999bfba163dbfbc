import assert from "node:assert/strict";
import { parseRecipients } from "../../keyring/mod.ts";
import { exportKey, generateKey } from "../../pkey/mod.ts";
import { identity, inspect, open, seal } from "../../stream/mod.ts";

/** A new key, and its public half in each notation that it has. */
export async function person(type = "X25519", options = undefined) {
  const key = await generateKey(type, options);
  const form = (format) => exportKey(key.publicKey, { format }).catch(() => undefined);
  const [pem, jwk, age] = [await form("pem"), await form("jwk"), await form("age")];
  return { key, pem, jwk, age, bare: pem.replace(/-----.*\n/g, "") };
}

/** Asserts that exactly `keys` open what is sealed to `file`. Returns the warnings. */
export async function assertSealsTo(file, keys, options = {}) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const sealed = await seal(await parseRecipients(file, { onWarning, ...options }), "data");
  assert.equal((await inspect(sealed)).slots.length, keys.length);
  for (const key of keys) await open(identity(key), sealed);
  return warnings;
}

// Access to the public test vectors, which live outside the project.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const VECTORS = resolve(ROOT, process.env.SEALKIT_VECTORS ?? "../shared/vectors");

export const vectorPath = (path) => join(VECTORS, path);
export const readVectorText = (path) => readFileSync(vectorPath(path), "utf8");
export const readVectorBytes = (path) => new Uint8Array(readFileSync(vectorPath(path)));

/**
 * Registers one test that runs `check` on every case that `load` returns. A case for which
 * `skip` gives a reason is left out, and each reason shows as a skipped test with its count.
 * Without the vectors folder, or the file in it that `needs` names, the whole test is skipped.
 */
export function testVectors(name, { load, check, skip = () => undefined, needs }) {
  if (!existsSync(vectorPath(needs ?? ""))) {
    test(`${name}: no ${needs ?? "vectors folder"}; set SEALKIT_VECTORS`, { skip: true }, () => {});
    return;
  }
  const all = load();
  const cases = [];
  const skipped = new Map();
  for (const item of all) {
    const reason = skip(item);
    if (reason) skipped.set(reason, (skipped.get(reason) ?? 0) + 1);
    else cases.push(item);
  }
  for (const [reason, count] of skipped) {
    test(`${name}: ${count} skipped, ${reason}`, { skip: true }, () => {});
  }
  if (cases.length === 0 && skipped.size > 0) return;
  test(`${name}: ${cases.length} cases`, async () => {
    assert.ok(cases.length > 0, "no case was loaded");
    for (const [index, item] of cases.entries()) {
      try {
        await check(item);
      } catch (cause) {
        const where = item.line ? `line ${item.line}` : item.name ?? `case ${index}`;
        throw new Error(`${name}, ${where}: ${cause?.message ?? cause}`, { cause });
      }
    }
  });
}

/**
 * Reads a file of `Name = value` or `NAME: value` lines in which blank lines separate the cases,
 * as OpenSSL's and BoringSSL's are. A case has its `line`, its `fields` as ordered pairs,
 * `get(name)`, `all(name)`, and the `pem` block that it holds, if any.
 */
export function readStanzas(path) {
  const stanzas = [];
  let current;
  let inPem = false;
  for (const [index, raw] of readVectorText(path).split(/\r?\n/).entries()) {
    const line = raw.trim();
    if (inPem || line.startsWith("-----BEGIN")) {
      // The block belongs to the stanza before it, even across a blank line.
      stanzas.at(-1).pem += `${line}\n`;
      inPem = !line.startsWith("-----END");
      current = undefined;
    } else if (line === "") {
      current = undefined;
    } else if (!line.startsWith("#")) {
      if (!current) stanzas.push(current = newStanza(index + 1));
      const [, name, value] = /^([^=:]*?)\s*(?:[=:]\s*(.*))?$/.exec(line);
      current.fields.push([name, value ?? ""]);
    }
  }
  return stanzas;
}

function newStanza(line) {
  const fields = [];
  const all = (name) => fields.filter(([key]) => key === name).map(([, value]) => value);
  return { line, fields, pem: "", all, get: (name) => all(name)[0] };
}

/** A value of such a file as bytes: hex, or text in double quotes. */
export function stanzaBytes(value = "") {
  if (value.startsWith('"')) return new TextEncoder().encode(value.slice(1, -1));
  return Uint8Array.from(value.match(/[0-9a-f]{2}/gi) ?? [], (pair) => parseInt(pair, 16));
}

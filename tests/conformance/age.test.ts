import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { importKey } from "../../pkey/mod.ts";
import { ArmorDecoder, ArmorEncoder } from "../../stream/age/armor.ts";
import { ageOpening } from "../../stream/age/conversions.ts";
import { encodeHeader, encodeSigned, HeaderParser } from "../../stream/age/header.ts";
import {
  AgeOpenStream,
  identity,
  inspectAge,
  openAge,
  openAgeSeekable,
  passphrase,
  SealkitError,
} from "../../stream/age/mod.ts";
import { transformWith } from "../../stream/engine/pipe.ts";
import { pump, X25519_KEY } from "../stream/age/support.ts";
import { assertBytes } from "../support/common.ts";
import { readVectorBytes, testVectors, vectorPath } from "../support/vectors.ts";

let vectors;

function load() {
  return vectors ??= readdirSync(vectorPath("age/testdata")).sort().map((name) => {
    const bytes = readVectorBytes(`age/testdata/${name}`);
    const end = bytes.findIndex((byte, i) => byte === 10 && bytes[i + 1] === 10);
    const lines = new TextDecoder().decode(bytes.subarray(0, end)).split("\n");
    const all = (key) =>
      lines.filter((line) => line.startsWith(`${key}: `)).map((line) => line.slice(key.length + 2));
    const stored = bytes.subarray(end + 2);
    return {
      name,
      all,
      expect: all("expect")[0],
      armored: all("armored").length > 0,
      file: () => all("compressed").length > 0 ? new Uint8Array(inflateSync(stored)) : stored,
    };
  });
}

async function keysOf({ all }) {
  const identities = await Promise.all(all("identity").map((text) => importKey(text)));
  const keys = [...identities.map(identity), ...all("passphrase").map((it) => passphrase(it))];
  return keys.length > 0 ? keys : [identity(await importKey(X25519_KEY))];
}

/** The vectors' name for an outcome. */
function kindOf(error) {
  if (!error) return "success";
  if (!(error instanceof SealkitError)) throw error;
  if (error.chunk !== undefined) return "payload failure";
  if (error.code === "NO_MATCHING_KEY") return "no match";
  if (error.code === "AUTH_FAILED") return "HMAC failure";
  assert.match(error.code, /^(MALFORMED|TRUNCATED|UNSUPPORTED|LIMIT_EXCEEDED)$/);
  return /ASCII armor/.test(error.message) ? "armor failure" : "header failure";
}

function checkOutcome(vector, { output, error }) {
  assert.equal(kindOf(error), vector.expect, `${kindOf(error)}: ${error?.message}`);
  const [payload] = vector.all("payload");
  if (!output) return;
  if (payload) assert.equal(createHash("sha256").update(output).digest("hex"), payload);
  else if (vector.expect !== "armor failure") assert.equal(output.length, 0);
}

const settle = (work) => work.then((output) => ({ output }), (error) => ({ error }));

testVectors("age, in one call", {
  load,
  check: async (vector) =>
    checkOutcome(vector, await settle(openAge(await keysOf(vector), vector.file()))),
});

for (const [how, provider, step] of [["whole"], ["in pieces, on noble", "noble", 10_007]]) {
  testVectors(`age, streamed ${how}`, {
    load,
    async check(vector) {
      const opener = new AgeOpenStream(await keysOf(vector), { provider });
      checkOutcome(vector, await pump(opener, vector.file(), step));
    },
  });
}

/**
 * The stages of AgeOpenStream, fed one byte at a time from inside the stream. The runtimes take
 * microseconds for each write from outside, and the largest vectors have 16 million bytes.
 */
function bytewiseOpener(keys) {
  const conversion = ageOpening(keys);
  const start = (begin, task) => {
    const stage = conversion.start(begin, task);
    const byte = new Uint8Array(1);
    const write = async (bytes) => {
      for (let i = 0; i < bytes.length; i++) {
        byte[0] = bytes[i];
        const result = stage.write(byte);
        if (result) await result;
      }
    };
    return { write, end: stage.end };
  };
  return transformWith({ ...conversion, start });
}

testVectors("age, byte by byte", {
  load,
  async check(vector) {
    const keys = await keysOf(vector);
    const file = vector.file();
    const outcome = file.length < 4096
      ? await pump(new AgeOpenStream(keys), file, 1)
      : await pump(bytewiseOpener(keys), file);
    checkOutcome(vector, outcome);
  },
});

testVectors("age, by random access", {
  load,
  skip: ({ armored }) => armored && "armor has no random access",
  async check(vector) {
    const keys = await keysOf(vector);
    const read = openAgeSeekable(keys, vector.file()).then((file) => file.read(0, file.size));
    checkOutcome(vector, await settle(read));
  },
});

testVectors("age, headers and armor written again", {
  load: () => load().filter(({ expect }) => !/^(header|armor) failure$/.test(expect)),
  async check(vector) {
    let file = vector.file();
    const header = await inspectAge(file);
    assert.equal(header.armored, vector.armored);
    if (vector.armored) {
      const canonical = `${new TextDecoder().decode(file).replaceAll("\r\n", "\n").trim()}\n`;
      file = new ArmorDecoder().decode(file);
      const encoder = new ArmorEncoder();
      assert.equal(await new Blob([encoder.encode(file), encoder.finish()]).text(), canonical);
    }
    const parser = new HeaderParser();
    assert.equal(parser.push(file), header.headerLength);
    const { mac, nonce } = parser.header;
    const written = encodeHeader(encodeSigned(header.stanzas), mac, nonce);
    assertBytes(written, file.subarray(0, header.headerLength));
  },
});

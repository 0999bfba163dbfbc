// An encrypted backup: compress, seal, write; and back. Memory stays flat at any size.
//
//     sealkit keygen -o backup.key
//     deno run -RW examples/backup.ts save    backup.key dump.sql dump.backup
//     deno run -RW examples/backup.ts restore backup.key dump.backup dump.sql
//
// It uses node:zlib and async iteration, because Node's CompressionStream, and Readable.toWeb and
// Writable.toWeb on all three runtimes, can queue a whole file in front of a slow disk.
import { hex } from "@scure/base";
import { createReadStream, createWriteStream } from "node:fs";
import { open, readFile, rename, rm } from "node:fs/promises";
import process from "node:process";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { OpenStream, SealkitError, SealStream } from "../stream/mod.ts";

// The context keeps any other file sealed with this key from being restored as a backup.
const context = "backup/gzip";

/** Makes a web TransformStream a step of Node's `pipeline`. */
function step(transform: TransformStream<Uint8Array, Uint8Array>) {
  return async function* (source: AsyncIterable<Uint8Array>) {
    yield* ReadableStream.from(source).pipeThrough(transform);
  };
}

/** Writes beside `path` and renames on success, so that a failure leaves an older file intact. */
async function replaceFile(path: string, write: (sink: Writable) => Promise<void>) {
  const temporary = `${path}.${crypto.randomUUID()}.part`;
  const file = await open(temporary, "wx", 0o600);
  try {
    await write(createWriteStream(temporary, { flags: "r+" }));
    await file.sync();
    await rename(temporary, path);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}

// Compress first: sealed bytes look random. The compressed length stays visible, so do not mix
// secrets with text that an attacker chooses.
function save(key: Uint8Array, from: string, to: string) {
  const seal = step(new SealStream(key, { context }));
  return replaceFile(to, (sink) => pipeline(createReadStream(from), createGzip(), seal, sink));
}

function restore(key: Uint8Array, from: string, to: string) {
  const open = step(new OpenStream(key, { context }));
  return replaceFile(to, (sink) => pipeline(createReadStream(from), open, createGunzip(), sink));
}

const [command, keyFile, from, to] = process.argv.slice(2);
if (!["save", "restore"].includes(command) || to === undefined) {
  console.error("usage: backup.ts save|restore KEY_FILE FROM TO");
  process.exit(2);
}
try {
  const key = hex.decode((await readFile(keyFile, "utf8")).trim());
  await (command === "save" ? save : restore)(key, from, to);
} catch (error) {
  console.error(error instanceof SealkitError ? `${error.code}: ${error.message}` : String(error));
  process.exitCode = 1;
}

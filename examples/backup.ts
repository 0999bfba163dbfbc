// An encrypted backup: compress, seal, write; and back. Memory stays flat at any size.
//
//     sealkit keygen -o backup.key
//     deno run -RW examples/backup.ts save    backup.key dump.sql dump.backup
//     deno run -RW examples/backup.ts restore backup.key dump.backup dump.sql
//
// It uses node:zlib and async iteration, because Node's CompressionStream, and Readable.toWeb and
// Writable.toWeb on all three runtimes, can queue a whole file in front of a slow disk.
import { createReadStream, createWriteStream } from "node:fs";
import { readFile, rename, rm } from "node:fs/promises";
import process from "node:process";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { openSeekableFile, sealFile, SealkitError } from "sealkit/file";
import { parseSecretKey } from "sealkit/stream";

// The context keeps any other file sealed with this key from being restored as a backup.
const context = "backup/gzip";

// Compress first: sealed bytes look random. The compressed length stays visible, so do not mix
// secrets with text that an attacker chooses.
async function save(key: Uint8Array, from: string, to: string) {
  await pipeline(
    createReadStream(from),
    createGzip(),
    (gzipped) =>
      sealFile(key, ReadableStream.from<Uint8Array>(gzipped), to, { context, overwrite: true }),
  );
}

// What is written here is no longer sealkit's output, so the example makes it all-or-nothing.
async function restore(key: Uint8Array, from: string, to: string) {
  const file = await openSeekableFile(key, from, { context });
  const temporary = `${to}.${crypto.randomUUID()}.part`;
  try {
    const sink = createWriteStream(temporary, { flags: "wx", mode: 0o600, flush: true });
    await pipeline(file.stream().values(), createGunzip(), sink);
    await rename(temporary, to);
  } finally {
    await Promise.all([file.close(), rm(temporary, { force: true })]);
  }
}

const [command, keyFile, from, to] = process.argv.slice(2);
if (!["save", "restore"].includes(command) || to === undefined) {
  console.error("usage: backup.ts save|restore KEY_FILE FROM TO");
  process.exit(2);
}
try {
  const key = parseSecretKey(await readFile(keyFile, "utf8"));
  await (command === "save" ? save : restore)(key, from, to);
} catch (error) {
  console.error(error instanceof SealkitError ? `${error.code}: ${error.message}` : String(error));
  process.exitCode = 1;
}

// Bare loops over the runtime's own AES-256-GCM calls: no stream, no header, no reassembly.
import { ffiBackend } from "../../aead/backends.ts";
import { type Bytes, EMPTY } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { type Run, WRITE } from "../web_run.ts";
import { breathe, type Streams } from "./stream_peers.ts";

const IN_FLIGHT = 32;
// Nothing secret is sealed here, so one key and one nonce do for all chunks.
const raw = new Uint8Array(32);
const iv = new Uint8Array(12);

export async function webcryptoLoop(): Promise<Streams> {
  const key = await crypto.subtle.importKey("raw", raw, "AES-GCM", false, ["encrypt", "decrypt"]);
  const loop = (call: "encrypt" | "decrypt", size: number): Run => async (input, sink) => {
    const pending: Promise<ArrayBuffer>[] = [];
    for (let offset = 0; offset < input.length; offset += size) {
      const chunk = input.subarray(offset, offset + size) as Bytes;
      pending.push(crypto.subtle[call]({ name: "AES-GCM", iv }, key, chunk));
      if (pending.length === IN_FLIGHT) sink(new Uint8Array(await pending.shift()!));
    }
    for (const result of pending) sink(new Uint8Array(await result));
  };
  return { seal: loop("encrypt", WRITE), open: loop("decrypt", WRITE + 16) };
}

export function nodeLoop(): Streams {
  const { createCipheriv, createDecipheriv } = nodeCrypto();
  return {
    async seal(input, sink): Promise<void> {
      for (let offset = 0; offset < input.length; offset += WRITE) {
        const cipher = createCipheriv("aes-256-gcm", raw, iv);
        sink(cipher.update(input.subarray(offset, offset + WRITE)));
        cipher.final();
        sink(cipher.getAuthTag());
        await breathe(offset, WRITE);
      }
    },
    async open(input, sink): Promise<void> {
      for (let offset = 0; offset < input.length; offset += WRITE + 16) {
        const decipher = createDecipheriv("aes-256-gcm", raw, iv);
        decipher.setAuthTag(input.subarray(offset + WRITE, offset + WRITE + 16));
        sink(decipher.update(input.subarray(offset, offset + WRITE)));
        decipher.final();
        await breathe(offset, WRITE + 16);
      }
    },
  };
}

export async function opensslLoop(): Promise<Streams> {
  const cipher = await ffiBackend("aes-256-gcm")(raw);
  const loop = (call: (chunk: Bytes) => unknown, size: number): Run => async (input, sink) => {
    for (let offset = 0; offset < input.length; offset += size) {
      sink(call(input.subarray(offset, offset + size) as Bytes) as Bytes);
      await breathe(offset, size);
    }
  };
  return {
    seal: loop((chunk) => (cipher.seal(iv, chunk, EMPTY) as Bytes[])[0], WRITE),
    open: loop((chunk) => cipher.open(iv, chunk, EMPTY), WRITE + 16),
  };
}

// Bare loops over the runtime's own AES-256-GCM calls: no stream, no header, no reassembly.
import { createCipheriv, createDecipheriv } from "node:crypto";
import { breathe, type Contender, type Factories, type Run, WRITE } from "./stream_peers.ts";

const IN_FLIGHT = 32;
const raw = crypto.getRandomValues(new Uint8Array(32));
// Nothing secret is sealed here, so one nonce does for all chunks.
const iv = new Uint8Array(12);

async function webcrypto(): Promise<Contender> {
  const key = await crypto.subtle.importKey("raw", raw, "AES-GCM", false, ["encrypt", "decrypt"]);
  const loop = (call: "encrypt" | "decrypt", size: number): Run => async (input, sink) => {
    const pending: Promise<ArrayBuffer>[] = [];
    for (let offset = 0; offset < input.length; offset += size) {
      const chunk = input.subarray(offset, offset + size) as Uint8Array<ArrayBuffer>;
      pending.push(crypto.subtle[call]({ name: "AES-GCM", iv }, key, chunk));
      if (pending.length === IN_FLIGHT) sink(new Uint8Array(await pending.shift()!));
    }
    for (const result of pending) sink(new Uint8Array(await result));
  };
  return { seal: loop("encrypt", WRITE), open: loop("decrypt", WRITE + 16) };
}

function node(): Contender {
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

export const CEILINGS: Factories = {
  "ceiling: WebCrypto": webcrypto,
  "ceiling: node:crypto": node,
};

// Bare loops over the runtime's own AES-256-GCM calls: no stream, no framing, output dropped.
import { createCipheriv, createDecipheriv } from "node:crypto";
import type { Contenders } from "./harness.ts";

const CHUNK = 65536;
const IN_FLIGHT = 32;

/** The loops for each direction, over the chunks of `plaintext`. */
export async function ceilings(
  plaintext: Uint8Array<ArrayBuffer>,
): Promise<{ seal: Contenders; open: Contenders }> {
  const raw = crypto.getRandomValues(new Uint8Array(32));
  const key = await crypto.subtle.importKey("raw", raw, "AES-GCM", false, [
    "encrypt",
    "decrypt",
  ]);
  // The results are thrown away, so one nonce does for all.
  const algorithm = { name: "AES-GCM", iv: new Uint8Array(12) };
  const chunks = Array.from(
    { length: plaintext.length / CHUNK },
    (_, i) => plaintext.subarray(i * CHUNK, (i + 1) * CHUNK),
  );
  const sealed: Uint8Array<ArrayBuffer>[] = [];
  for (const chunk of chunks) {
    sealed.push(
      new Uint8Array(await crypto.subtle.encrypt(algorithm, key, chunk)),
    );
  }
  const webcrypto =
    (call: "encrypt" | "decrypt", inputs: typeof chunks) =>
    (): Promise<unknown> => {
      let next = 0;
      return Promise.all(Array.from({ length: IN_FLIGHT }, async () => {
        while (next < inputs.length) {
          await crypto.subtle[call](algorithm, key, inputs[next++]);
        }
      }));
    };
  return {
    seal: {
      "ceiling: WebCrypto": webcrypto("encrypt", chunks),
      "ceiling: node:crypto": () => {
        for (const chunk of chunks) {
          const cipher = createCipheriv("aes-256-gcm", raw, algorithm.iv);
          cipher.update(chunk);
          cipher.final();
          cipher.getAuthTag();
        }
      },
    },
    open: {
      "ceiling: WebCrypto": webcrypto("decrypt", sealed),
      "ceiling: node:crypto": () => {
        for (const chunk of sealed) {
          const decipher = createDecipheriv("aes-256-gcm", raw, algorithm.iv);
          decipher.setAuthTag(chunk.subarray(CHUNK));
          decipher.update(chunk.subarray(0, CHUNK));
          decipher.final();
        }
      },
    },
  };
}

// Sealing one part of a plan. This is the only place where a nonce can be used a second time.
import { TAG_LENGTH } from "../../aead/primitive.ts";
import { type Bytes, equalBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { Pacer } from "../../internal/pacer.ts";
import type { Provider } from "../../internal/providers.ts";
import { release } from "../../stream/engine/pump.ts";
import { chunkSealer, prepareChunkCipher } from "../../stream/sealed/chunks.ts";
import { parseHeader } from "../../stream/sealed/header.ts";
import type { ByteSource } from "../../stream/engine/byte_source.ts";
import { readOwn } from "../store/download.ts";
import { sha256 } from "../store/hashes.ts";
import { partRange } from "./layout.ts";
import type { PlanContents } from "./plan.ts";

/** The chunks that are given to the cipher at once. */
const WINDOW = 16;

export function sourceDiffers(where: string): SealkitError {
  return new SealkitError("SOURCE_CHANGED", `the source is not the one that was planned: ${where}`);
}

/** Refuses a plaintext that is not the one which the plan's key is bound to. */
export function checkDigest({ digests }: PlanContents, part: number, digest: Bytes): void {
  if (!equalBytes(digest, digests[part - 1])) throw sourceDiffers(`part ${part} differs`);
}

/**
 * The stored bytes of a part, in `buffer`. The plaintext is read into the end of that, and it is
 * those very bytes that are hashed, and then sealed over themselves.
 */
export async function sealPart(
  plan: PlanContents,
  source: ByteSource,
  part: number,
  { buffer, signal, provider }: { buffer: Bytes; signal: AbortSignal; provider?: Provider },
): Promise<Bytes> {
  const { layout, header } = plan;
  const { chunkSize } = layout;
  const { offset, length, stored, last } = partRange(layout, part);
  const plaintext = await readOwn(
    source,
    offset,
    length,
    signal,
    buffer.subarray(stored - length, stored),
  );
  checkDigest(plan, part, await sha256(plaintext));

  let filled = part === 1 ? header.length : 0;
  buffer.set(header.subarray(0, filled));
  const count = (stored - length - filled) / TAG_LENGTH;
  const cipher = await prepareChunkCipher(
    parseHeader(header).cipher,
    plan.payloadKey.slice(),
    provider,
  );
  const codec = chunkSealer(cipher, layout);
  const pacer = new Pacer(signal);
  const sealOne = (i: number): ReturnType<typeof codec.process> =>
    codec.process(
      plaintext.subarray(i * chunkSize, (i + 1) * chunkSize),
      offset / chunkSize + i,
      last && i === count - 1,
    );
  try {
    for (let next = 0; next < count; next += WINDOW) {
      if (pacer.due) await pacer.pause();
      const window = Array.from(
        { length: Math.min(WINDOW, count - next) },
        (_, i) => sealOne(next + i),
      );
      const pieces = (await Promise.all(window)).flat();
      for (const piece of pieces) buffer.set(piece, (filled += piece.length) - piece.length);
      release(pieces);
    }
  } finally {
    cipher.dispose();
  }
  // Anything less would leave plaintext in the buffer.
  if (filled === stored) return buffer.subarray(0, stored);
  throw new SealkitError("SIZE_MISMATCH", `part ${part} has ${filled} bytes, not ${stored}`);
}

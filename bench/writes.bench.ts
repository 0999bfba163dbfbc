// How much the size of the writes matters to a stream.
import { randomBytes } from "../internal/bytes.ts";
import { generateSecretKey, OpenStream, seal, SealStream } from "../stream/mod.ts";
import { compare, ratio } from "./harness.ts";
import { webRun } from "./web_run.ts";

const key = generateSecretKey();
const plaintext = randomBytes(32 * 2 ** 20);
const directions = [
  ["seal", plaintext, () => new SealStream(key)],
  ["open", await seal(key, plaintext), () => new OpenStream(key)],
] as const;

for (const [direction, input, create] of directions) {
  const run = (make: () => TransformStream, size: number) => (): Promise<void> =>
    webRun((source) => source.pipeThrough(make()), size)(input, () => {});
  const times = await compare(`${direction} 32 MiB, by size of write`, {
    "1 KiB": run(create, 2 ** 10),
    "64 KiB": run(create, 2 ** 16),
    "16 MiB": run(create, 2 ** 24),
    "1 KiB, empty TransformStream": run(() => new TransformStream(), 2 ** 10),
  }, { bytes: plaintext.length, slice: 150 });
  ratio("16 MiB writes, speed over 64 KiB", times["64 KiB"] / times["16 MiB"], { atLeast: 0.5 });
  // Small writes need to meet only one of two targets.
  const speed = times["64 KiB"] / times["1 KiB"];
  const time = times["1 KiB"] / times["1 KiB, empty TransformStream"];
  if (speed >= 0.5) ratio("1 KiB writes, speed over 64 KiB", speed, { atLeast: 0.5 });
  else ratio("1 KiB writes, time over an empty stream", time, { atMost: 1.5 });
}

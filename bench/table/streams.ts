// The job of sealing and opening a stream in memory, in 64 KiB writes.
import { keepFreedMemory } from "../../internal/allocator.ts";
import { randomBytes } from "../../internal/bytes.ts";
import { generateSecretKey, OpenStream, SealStream, type StreamCipher } from "../../stream/mod.ts";
import { type Run, webRun } from "../web_run.ts";
import { nodeLoop, opensslLoop, webcryptoLoop } from "./ceiling.ts";
import { type Ability, type Calls, type Contender, type Job, roundTrip } from "./contender.ts";
import * as peers from "./stream_peers.ts";

const SIZE = 64 * 2 ** 20;

function sealkit(cipher?: StreamCipher): peers.Streams {
  const key = generateSecretKey();
  return {
    seal: webRun((source) => source.pipeThrough(new SealStream(key, { cipher }))),
    open: webRun((source) => source.pipeThrough(new OpenStream(key))),
  };
}

async function outputOf(run: Run, input: Uint8Array): Promise<Uint8Array> {
  const output = new Uint8Array(SIZE + 2 ** 16);
  let length = 0;
  await run(input, (piece) => {
    output.set(piece, length);
    length += piece.length;
  });
  return output.subarray(0, length);
}

function contender(
  role: Contender["role"],
  create: () => peers.Streams | Promise<peers.Streams>,
  needs?: Ability,
): Contender {
  async function prepare(): Promise<Calls> {
    // sealkit does this for itself. The peers get it too, so that they are measured at their best.
    keepFreedMemory();
    const [{ seal, open }, data] = [await create(), randomBytes(SIZE)];
    const sealed = await outputOf(seal, data);
    await roundTrip(data, () => Promise.resolve(sealed), (sealed) => outputOf(open, sealed));
    return { seal: () => seal(data, () => {}), open: () => open(sealed, () => {}) };
  }
  return { role, needs, prepare };
}

export const STREAM: Job = {
  bytes: SIZE,
  rounds: 9,
  // An idle process gives its memory back, and is several times slower until it has it again.
  warmUp: 200,
  slice: 150,
  contenders: {
    "sealkit": contender("ours", sealkit),
    "sealkit, ChaCha20-Poly1305": contender("variant", () => sealkit("chacha20-poly1305")),
    "age-encryption": contender("peer", peers.ageEncryption),
    "libsodium-wrappers": contender("peer", peers.libsodiumWrappers, "wasm"),
    "wormhole-crypto": contender("peer", peers.wormholeCrypto),
    "sodium-native": contender("peer", peers.sodiumNative, "addons"),
    "AWS Encryption SDK": contender("peer", peers.awsEncryptionSdk, "node"),
    "bare WebCrypto": contender("ceiling", webcryptoLoop),
    "bare node:crypto": contender("ceiling", nodeLoop, "node"),
    "bare OpenSSL": contender("ceiling", opensslLoop, "ffi"),
  },
};

// Sealing and opening a stream in memory, in 64 KiB writes, beside the peers and the ceiling.
import assert from "node:assert/strict";
import { equalBytes, randomBytes } from "../internal/bytes.ts";
import { runtime } from "../internal/runtime.ts";
import {
  generateSecretKey,
  OpenStream,
  SealStream,
  type StreamCipher,
} from "../stream/mod.ts";
import { ceilings } from "./ceiling.ts";
import { drawChart, type Speeds } from "./chart.ts";
import { compare, ratio } from "./harness.ts";
import {
  type Contender,
  nativePeers,
  outputOf,
  portablePeers,
  webRun,
} from "./stream_peers.ts";

const TARGETS = {
  deno: { portable: 1.3, all: 1.1, ceiling: 0.85 },
  bun: { portable: 8, all: 2, ceiling: 0.75 },
  node: { portable: 3, all: 1.5, ceiling: 0.75 },
}[runtime() as "deno" | "bun" | "node"];
const DEFAULT = "sealkit, default (AES-256-GCM)";
const CHACHA = "sealkit, ChaCha20-Poly1305";

const key = generateSecretKey();
const plaintext = randomBytes(64 * 2 ** 20);

function sealkit(cipher?: StreamCipher): Contender {
  return {
    seal: webRun((source) =>
      source.pipeThrough(new SealStream(key, { cipher }))
    ),
    open: webRun((source) => source.pipeThrough(new OpenStream(key))),
  };
}

const portable = await portablePeers();
const peers = { ...portable, ...nativePeers() };
const contenders = {
  [DEFAULT]: sealkit(),
  [CHACHA]: sealkit("chacha20-poly1305"),
  ...peers,
};
const bare = await ceilings(plaintext);

const sealed: Record<string, Uint8Array> = {};
for (const [name, { seal, open }] of Object.entries(contenders)) {
  sealed[name] = await outputOf(seal, plaintext);
  assert.ok(
    equalBytes(await outputOf(open, sealed[name]), plaintext),
    `${name} does not round-trip`,
  );
}

const speeds: Speeds = { seal: {}, open: {} };
for (const direction of ["seal", "open"] as const) {
  const runs = Object.entries(contenders).map(([name, contender]) => {
    const input = direction === "seal" ? plaintext : sealed[name];
    return [name, () => contender[direction](input, () => {})];
  });
  const times = await compare(
    `${direction} 64 MiB`,
    { ...Object.fromEntries(runs), ...bare[direction] },
    { bytes: plaintext.length, slice: 200 },
  );
  const best = (group: object): number =>
    Math.min(...Object.keys(group).map((name) => times[name]));
  const ours = Math.min(times[DEFAULT], times[CHACHA]);
  ratio(
    "default over the best portable peer",
    best(portable) / times[DEFAULT],
    {
      atLeast: TARGETS.portable,
    },
  );
  ratio("faster cipher over the best peer", best(peers) / ours, {
    atLeast: TARGETS.all,
  });
  ratio("default over the ceiling", best(bare[direction]) / times[DEFAULT], {
    atLeast: TARGETS.ceiling,
  });
  for (const name in contenders) {
    speeds[direction][name] = plaintext.length * 1e3 / times[name];
  }
}
drawChart(runtime(), speeds);

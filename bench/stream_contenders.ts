import { generateSecretKey, OpenStream, SealStream, type StreamCipher } from "../stream/mod.ts";
import { CEILINGS } from "./ceiling.ts";
import { type Contender, type Factories, NATIVE, PORTABLE, webRun } from "./stream_peers.ts";

export const SIZE = 64 * 2 ** 20;
export const DEFAULT = "sealkit, default (AES-256-GCM)";
export const CHACHA = "sealkit, ChaCha20-Poly1305";

function sealkit(cipher?: StreamCipher): Contender {
  const key = generateSecretKey();
  return {
    seal: webRun((source) => source.pipeThrough(new SealStream(key, { cipher }))),
    open: webRun((source) => source.pipeThrough(new OpenStream(key))),
  };
}

export const CONTENDERS: Factories = {
  [DEFAULT]: () => sealkit(),
  [CHACHA]: () => sealkit("chacha20-poly1305"),
  ...PORTABLE,
  ...NATIVE,
  ...CEILINGS,
};

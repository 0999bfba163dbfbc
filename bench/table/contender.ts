// What the jobs of the table are made of.
import { equalBytes } from "../../internal/bytes.ts";

export const DIRECTIONS = ["seal", "open"] as const;
export type Direction = typeof DIRECTIONS[number];

/** One job done one way, ready to be repeated. */
export type Calls = Record<Direction, () => unknown>;

/** What a host may lack: compiling WebAssembly, Node's modules, native add-ons, and Deno's FFI. */
export type Ability = "wasm" | "node" | "addons" | "ffi";

export interface Contender {
  /** sealkit's default, another way to use sealkit, a peer, or a bare loop over a cipher. */
  role: "ours" | "variant" | "peer" | "ceiling";
  needs?: Ability;
  prepare(): Promise<Calls>;
}

export interface Job {
  /** The bytes of one call, where its speed is given in MB/s. */
  bytes?: number;
  rounds: number;
  /** Milliseconds of calls before each sample, and in it. A sample is at least one call. */
  warmUp: number;
  slice: number;
  contenders: Record<string, Contender>;
}

/** The calls that seal `data` and open the result, once that has been seen to give `data` back. */
export async function roundTrip<T>(
  data: Uint8Array,
  seal: () => Promise<T>,
  open: (sealed: T) => Promise<Uint8Array>,
): Promise<Calls> {
  const sealed = await seal();
  if (!equalBytes(await open(sealed), data)) throw new Error("the data did not come back");
  return { seal, open: () => open(sealed) };
}

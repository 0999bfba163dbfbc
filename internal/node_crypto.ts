import type * as nodeCryptoModule from "node:crypto";
import { SealkitError } from "./errors.ts";
import { builtinModule } from "./runtime.ts";

/** The type of `node:crypto`. Keep it out of public signatures: browsers have no types for it. */
export type NodeCrypto = typeof nodeCryptoModule;

let loaded: NodeCrypto | undefined;

/** `node:crypto`, or `UNSUPPORTED` on a runtime without it. */
export function nodeCrypto(): NodeCrypto {
  loaded ??= builtinModule("crypto") as NodeCrypto | undefined;
  if (loaded) return loaded;
  throw new SealkitError("UNSUPPORTED", "this runtime does not have Node's crypto module");
}

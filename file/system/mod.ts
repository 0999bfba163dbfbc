// The runtime's file system. Deno has an implementation of its own, because loading its Node
// compatibility layer takes longer than the whole of a small job.
import { SealkitError } from "../../internal/errors.ts";
import { runtime } from "../../internal/runtime.ts";
import { denoFileSystem } from "./deno.ts";
import { nodeFileSystem } from "./node.ts";
import type { FileSystem } from "./types.ts";

let chosen: FileSystem | undefined;

export function fileSystem(): FileSystem {
  if (chosen) return chosen;
  if (runtime() === "web") {
    throw new SealkitError(
      "UNSUPPORTED",
      "paths need Deno, Bun or Node; sealkit/stream works everywhere",
    );
  }
  return chosen = runtime() === "deno" ? denoFileSystem() : nodeFileSystem();
}

// The process that the command runs in.
import { fileSystem } from "../../file/system/mod.ts";
import type { FileSystem } from "../../file/system/types.ts";
import { denoHost } from "./host_deno.ts";
import { nodeHost } from "./host_node.ts";
import type { ProcessHost } from "./host_types.ts";

const { windows, stat } = fileSystem();

export const host: ProcessHost & Pick<FileSystem, "windows" | "stat"> = {
  ...("Deno" in globalThis ? denoHost(windows) : nodeHost(windows)),
  windows,
  stat,
};

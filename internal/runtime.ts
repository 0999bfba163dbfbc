import { SealkitError } from "./errors.ts";

/** The runtimes that the provider table tells apart. `web` is browsers and edge workers. */
export type Runtime = "deno" | "bun" | "node" | "web";

interface Host {
  Deno?: unknown;
  Bun?: unknown;
  navigator?: { userAgent?: string };
  process?: { versions?: { node?: string }; getBuiltinModule?(name: string): unknown };
}

/** The runtime that this code is running on. */
export function runtime(): Runtime {
  const host = globalThis as Host;
  if (host.Deno) return "deno";
  if (host.Bun) return "bun";
  // With Node compatibility switched on, workerd reports a Node version too.
  if (host.navigator?.userAgent === "Cloudflare-Workers") return "web";
  return host.process?.versions?.node ? "node" : "web";
}

/** One of Node's built-in modules, where there is one, in a way that bundlers do not follow. */
export function builtinModule(name: string): unknown {
  return (globalThis as Host).process?.getBuiltinModule?.(name);
}

/** `crypto.subtle`, or an error that says why there is none. */
export function subtle(): SubtleCrypto {
  const found = globalThis.crypto?.subtle;
  if (found) return found;
  throw new SealkitError(
    "UNSUPPORTED",
    "crypto.subtle is missing: browsers offer it only on HTTPS and localhost, not on plain HTTP",
  );
}

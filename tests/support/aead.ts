import { getAead } from "../../aead/mod.ts";
import { PROVIDERS } from "./common.ts";

/** Deno's `ffi`, where it has to work: the tests run with every permission, beside OpenSSL 3. */
export const FFI = globalThis.Deno?.build.os === "linux" ? ["ffi"] : [];

/** The providers that have the cipher `name` on this runtime. noble always does. */
export async function providersOf(name) {
  const aead = getAead(name);
  const found = [];
  for (const provider of [...PROVIDERS, ...FFI]) {
    try {
      await aead.importKey(new Uint8Array(aead.keyLength), { provider });
      found.push(provider);
    } catch (error) {
      if (error.code !== "UNSUPPORTED" || provider === "noble") throw error;
    }
  }
  return found;
}

import { getAead } from "../../aead/mod.ts";
import { PROVIDERS } from "./common.ts";

/** The providers that have the cipher `name` on this runtime. noble always does. */
export async function providersOf(name) {
  const aead = getAead(name);
  const found = [];
  for (const provider of PROVIDERS) {
    try {
      await aead.importKey(new Uint8Array(aead.keyLength), { provider });
      found.push(provider);
    } catch (error) {
      if (error.code !== "UNSUPPORTED" || provider === "noble") throw error;
    }
  }
  return found;
}

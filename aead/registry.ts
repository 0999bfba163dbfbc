import { typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { aes128Gcm } from "./aes_128_gcm.ts";
import { aes128GcmSiv } from "./aes_128_gcm_siv.ts";
import { aes192Gcm } from "./aes_192_gcm.ts";
import { aes256Gcm } from "./aes_256_gcm.ts";
import { aes256GcmSiv } from "./aes_256_gcm_siv.ts";
import { chacha20Poly1305 } from "./chacha20_poly1305.ts";
import type { Aead } from "./types.ts";
import { xchacha20Poly1305 } from "./xchacha20_poly1305.ts";

/** Every AEAD cipher. */
export function listAeads(): Aead[] {
  return [
    aes128Gcm,
    aes192Gcm,
    aes256Gcm,
    aes128GcmSiv,
    aes256GcmSiv,
    chacha20Poly1305,
    xchacha20Poly1305,
  ];
}

/** Finds a cipher by its name, in any letter case. An unknown name is `UNSUPPORTED`. */
export function getAead(name: string): Aead {
  if (typeof name !== "string") {
    throw new SealkitError("INVALID_ARGUMENT", `name must be a string, not ${typeName(name)}`);
  }
  const all = listAeads();
  const found = all.find((aead) => aead.name === name.toLowerCase());
  if (found) return found;
  const known = all.map((aead) => aead.name).join(", ");
  throw new SealkitError(
    "UNSUPPORTED",
    `unknown cipher ${JSON.stringify(name.slice(0, 40))}; there are ${known}`,
  );
}

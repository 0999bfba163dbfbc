// Run by openssl.host.test.ts under one set of Deno permissions or another. It prints the provider
// of a round trip, and the libraries that sealkit asked for. Its argument spoils the host.
import { aes256Gcm } from "../../aead/aes_256_gcm.ts";

const { dlopen } = Deno;
const asked = [];
const [fault] = Deno.args;
let contexts = 0;
if (fault === "macOS") Object.defineProperty(Deno, "build", { value: { os: "darwin" } });
if (fault === "revoked") Deno.permissions.revokeSync({ name: "ffi" });
Deno.dlopen = (name, definitions) => {
  asked.push(name);
  const real = dlopen(fault === "missing" ? "libsealkit-missing.so" : name, definitions).symbols;
  const symbols = {
    ...real,
    EVP_CIPHER_CTX_new: () => (contexts++, real.EVP_CIPHER_CTX_new()),
    EVP_CIPHER_CTX_free: (context) => (contexts--, real.EVP_CIPHER_CTX_free(context)),
  };
  if (fault === "any tag") {
    symbols.EVP_CipherFinal_ex = (...all) => real.EVP_CipherFinal_ex(...all) | 1;
  }
  return { symbols };
};

const key = await aes256Gcm.importKey(new Uint8Array(32));
const message = await key.encrypt(Uint8Array.of(7));
const [byte] = await key.decrypt(message);
message[12] ^= 1;
const refusal = await key.decrypt(message).catch((error) => error.code);
console.log(JSON.stringify({ provider: key.provider, asked, contexts, byte, refusal }));

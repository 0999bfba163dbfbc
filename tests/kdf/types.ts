// Pins the types that follow from the tables. It is compiled (`deno check`), never run.
import { argon2id, getKdf, hkdf, hkdfExtract, pbkdf2, scrypt, sshkdf } from "../../kdf/mod.ts";

export async function compiles(bytes: Uint8Array, signal: AbortSignal): Promise<Blob> {
  const password = { password: "text", salt: bytes, length: 32 };
  await scrypt({ ...password, signal, onProgress: (done) => done.toFixed(2) });
  await getKdf("scrypt").createContext().derive(32, { N: 2, salt: bytes, signal });
  await getKdf("scrypt").createContext().derive(32, { onProgress: (done) => done.toFixed(2) });
  // @ts-expect-error: memory has no default here
  await argon2id(password);
  // @ts-expect-error: iterations is a number
  await pbkdf2({ ...password, digest: "sha256", iterations: "1000" });
  // @ts-expect-error: extracting takes no info
  await hkdfExtract({ digest: "sha256", key: bytes, info: bytes });
  const ssh = { digest: "sha256", key: bytes, exchangeHash: bytes, sessionId: bytes, length: 8 };
  // @ts-expect-error: the types end at F
  await sshkdf({ ...ssh, type: "G" });
  return new Blob([await hkdf({ digest: "sha256", key: bytes, length: 32 })]);
}

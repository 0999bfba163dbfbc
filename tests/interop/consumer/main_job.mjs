// Copied into a project that has installed sealkit. It prints the digest of what it sealed and opened.
import { aes256Gcm } from "sealkit/aead/aes-256-gcm";
import { hkdf } from "sealkit/kdf/hkdf";
import { x25519 } from "sealkit/pkey/x25519";
import { identity, OpenStream, recipient, SealStream } from "sealkit/stream";
import { generateSecretKey, SealkitError } from "sealkit";

const plaintext = new Blob(["0123456789".repeat(100_000)]);
const secret = await hkdf({ digest: "sha256", key: generateSecretKey(), length: 32 });
const pair = await x25519.generateKey();
const sealer = new SealStream([secret, recipient(pair.publicKey)]);
const sealed = await new Response(plaintext.stream().pipeThrough(sealer)).blob();
for (const key of [secret, identity(pair)]) {
  const opened = await new Response(sealed.stream().pipeThrough(new OpenStream(key))).arrayBuffer();
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", opened));
  console.log(btoa(String.fromCharCode(...digest)));
}
// Every entry point shares one error class.
await aes256Gcm.importKey(new Uint8Array(1)).catch((error) =>
  console.log(String(error instanceof SealkitError))
);

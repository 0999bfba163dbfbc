// AES-256-GCM as the streams use it. package.json's `browser` field swaps in aes_browser.ts.
export { AES_256_GCM as STREAM_AES } from "../aead/gcm.ts";

// Every browser and edge worker has AES-256-GCM in WebCrypto. noble's would never be chosen there,
// and would be a quarter of the streams' bundle.
export { NATIVE_AES_256_GCM as STREAM_AES } from "../aead/native_gcm.ts";

// The registry: a row for each key type. Importing this puts them all in a bundle.
import { dhCodec, dhxCodec } from "../dh/codec.ts";
import { dsaCodec } from "../dsa/codec.ts";
import { ecCodec } from "../ec/codec.ts";
import { ed25519Codec } from "../ed25519/codec.ts";
import { ed448Codec } from "../ed448/codec.ts";
import { cmacCodec, hmacCodec, poly1305Codec, siphashCodec } from "../mac/codec.ts";
import { hybridCodec } from "../mlkem768_x25519/codec.ts";
import { rsaCodec, rsaPssCodec } from "../rsa/codec.ts";
import { sm2Codec } from "../sm2/codec.ts";
import { x25519Codec } from "../x25519/codec.ts";
import { x448Codec } from "../x448/codec.ts";
import { ML_KEM_CODECS } from "../ml_kem/codec.ts";
import { ML_DSA_CODECS } from "../ml_dsa/codec.ts";
import { SLH_DSA_CODECS } from "../slh_dsa/codec.ts";
import type { Codec } from "./forms.ts";

/** The codec of every key type. Where two read the same input, the earlier is tried first. */
export const CODECS: readonly Codec[] = /* @__PURE__ */ (() => [
  rsaCodec,
  rsaPssCodec,
  dsaCodec,
  dhCodec,
  dhxCodec,
  ecCodec,
  sm2Codec,
  x25519Codec,
  x448Codec,
  ed25519Codec,
  ed448Codec,
  hybridCodec,
  ...ML_KEM_CODECS,
  ...ML_DSA_CODECS,
  ...SLH_DSA_CODECS,
  hmacCodec,
  cmacCodec,
  poly1305Codec,
  siphashCodec,
])();

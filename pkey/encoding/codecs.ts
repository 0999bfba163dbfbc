import { dhCodec, dhxCodec } from "../dh/codec.ts";
import { dsaCodec } from "../dsa/codec.ts";
import { rsaCodec, rsaPssCodec } from "../rsa/codec.ts";
import { ecCodec } from "./ec_codec.ts";
import { ed25519Codec, ed448Codec, x25519Codec, x448Codec } from "./ecx_codec.ts";
import type { Codec } from "./forms.ts";
import { hybridCodec } from "./hybrid_codec.ts";
import { cmacCodec, hmacCodec, poly1305Codec, siphashCodec } from "./mac_codec.ts";
import { sm2Codec } from "./sm2_codec.ts";

/** The codec of every key type. Where two read the same input, the earlier is tried first. */
export const CODECS: readonly Codec[] = [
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
  hmacCodec,
  cmacCodec,
  poly1305Codec,
  siphashCodec,
];

import { ecxCodec } from "../ecx/codec.ts";
import type { Codec } from "../encoding/forms.ts";
import { ed25519 } from "./ed25519.ts";

export const ed25519Codec: Codec = /* @__PURE__ */ ecxCodec(ed25519, "1.3.101.112");

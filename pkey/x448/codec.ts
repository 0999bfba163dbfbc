import { ecxCodec } from "../ecx/codec.ts";
import type { Codec } from "../encoding/forms.ts";
import { x448 } from "./x448.ts";

export const x448Codec: Codec = /* @__PURE__ */ ecxCodec(x448, "1.3.101.111");

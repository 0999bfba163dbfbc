import { ecxCodec } from "../ecx/codec.ts";
import type { Codec } from "../encoding/forms.ts";
import { ed448 } from "./ed448.ts";

export const ed448Codec: Codec = /* @__PURE__ */ ecxCodec(ed448, "1.3.101.113");

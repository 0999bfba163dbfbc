import { ecxCodec } from "../ecx/codec.ts";
import type { Codec } from "../encoding/forms.ts";
import { x25519 } from "./x25519.ts";

export const x25519Codec: Codec = /* @__PURE__ */ ecxCodec(x25519, "1.3.101.110", {
  public: "age",
  private: "age-secret-key-",
});

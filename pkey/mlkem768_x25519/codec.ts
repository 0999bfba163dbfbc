// MLKEM768-X25519 is X-Wing, so SPKI and PKCS#8 follow draft-connolly-cfrg-xwing-kem.
import { mlkem768X25519 } from "./hybrid.ts";
import type { Codec } from "../encoding/forms.ts";
import { rawCodec } from "../encoding/raw_codec.ts";

export const hybridCodec: Codec = /* @__PURE__ */ rawCodec(
  mlkem768X25519,
  "1.3.6.1.4.1.62253.25722",
  { public: "age1pq", private: "age-secret-key-pq-" },
);

// SM2 keys are stored as EC keys on SM2's curve.
import { SealkitError } from "../../internal/errors.ts";
import { checkName } from "../controls.ts";
import { SM2_CURVE } from "./curve.ts";
import { sm2 } from "./sm2.ts";
import type { Codec } from "../encoding/forms.ts";
import { sec1Codec } from "../encoding/sec1.ts";

export const sm2Codec: Codec = /* @__PURE__ */ sec1Codec(sm2, [SM2_CURVE], (name = "SM2") => {
  if (checkName(name, "curve").toUpperCase() === "SM2") return SM2_CURVE;
  throw new SealkitError("UNSUPPORTED", "the curve of an SM2 key is SM2");
});

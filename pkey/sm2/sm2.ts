import { SealkitError } from "../../internal/errors.ts";
import { checkName } from "../controls.ts";
import { curveMembers } from "../ec/common.ts";
import type { Curve } from "../ec/curve.ts";
import type { EcKeyType } from "../ec/keys.ts";
import { sm2Cipher } from "./cipher.ts";
import { SM2_CURVE } from "./curve.ts";
import { sm2Sign, sm2Verify } from "./signature.ts";

function curveOf(name: unknown): Curve {
  if (name === SM2_CURVE.oid || checkName(name, "curve").toUpperCase() === "SM2") return SM2_CURVE;
  throw new SealkitError("UNSUPPORTED", "SM2 keys have only the curve SM2");
}

/** SM2 keys, for signatures and encryption. */
export const sm2: EcKeyType = /* @__PURE__ */ (() => ({
  name: "SM2",
  workload: "ec",
  ...curveMembers(() => sm2, curveOf, { curve: "SM2" }),
  ...sm2Cipher(),
  sign: sm2Sign(),
  verify: sm2Verify(),
}))();

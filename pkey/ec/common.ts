// What EC and SM2 keys have in common: generation, comparison and checks.
import { base64urlnopad } from "@scure/base";
import { type Bytes, concatBytes, equalBytes } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { subtle } from "../../internal/runtime.ts";
import { checkChoice, choiceControl, textControl } from "../controls.ts";
import {
  createPrivateKey,
  type KeyParameters,
  mismatchedPair,
  parameterMaterial,
  type PrivateKey,
  privateMaterial,
  publicMaterial,
} from "../key.ts";
import { type Task, typeOf } from "../key_type.ts";
import { padStart } from "../math/integers.ts";
import { generateWith } from "../native.ts";
import type { Curve } from "./curve.ts";
import {
  type EcDomain,
  type EcKeyType,
  ecParameters,
  ecPrivateKey,
  type EcPublic,
  ecPublicKey,
  trustedPublicKey,
} from "./keys.ts";
import { probeKey } from "./native.ts";
import type { EcGenerateOptions } from "./options.ts";

function nodePoint(curve: Curve, secret: Bytes): Bytes {
  const ecdh = nodeCrypto().createECDH(curve.openssl);
  ecdh.setPrivateKey(secret);
  return new Uint8Array(ecdh.getPublicKey());
}

/** A new key on the curve of `parameters`. */
export function generateKey(
  parameters: KeyParameters,
  task: Pick<Task, "provider">,
): Promise<PrivateKey> {
  const type = typeOf(parameters);
  const { curve } = parameterMaterial<EcDomain>(parameters);
  const draw = (): Bytes => curve.noble().utils.randomSecretKey();
  return generateWith(type, task, {
    async node() {
      const works = await passesSelfTest(`node ${curve.name} generation`, () => {
        const probe = probeKey(parameters, 2);
        const { point } = publicMaterial<EcPublic>(probe);
        return equalBytes(nodePoint(curve, privateMaterial(probe)), point);
      });
      if (!works) return undefined;
      const secret = draw();
      return createPrivateKey(type, secret, trustedPublicKey(parameters, nodePoint(curve, secret)));
    },
    async webcrypto() {
      if (!curve.webcrypto) return undefined;
      const generate = async (): Promise<[secret: Bytes, point: Bytes]> => {
        const algorithm = { name: "ECDH", namedCurve: curve.webcrypto };
        const pair = await subtle().generateKey(algorithm, true, ["deriveBits"]) as CryptoKeyPair;
        const jwk = await subtle().exportKey("jwk", pair.privateKey);
        const [d, x, y] = [jwk.d, jwk.x, jwk.y].map((text = "") =>
          padStart(base64urlnopad.decode(text), curve.length)
        );
        return [d, concatBytes(Uint8Array.of(4), x, y)];
      };
      const works = await passesSelfTest(`webcrypto ${curve.name} generation`, async () => {
        const [secret, point] = await generate();
        return equalBytes(curve.noble().getPublicKey(secret, false), point);
      });
      if (!works) return undefined;
      const [secret, point] = await generate();
      return createPrivateKey(type, secret, trustedPublicKey(parameters, point));
    },
    noble: () => ecPrivateKey(parameters, draw()),
  });
}

/** The members of the type that `getType` gives. `curveOf` reads the `curve` option. */
export function curveMembers(
  getType: () => EcKeyType,
  curveOf: (name: unknown) => Curve,
  defaults: EcGenerateOptions,
): Omit<EcKeyType, "name" | "workload"> {
  const settings = {
    options: ["curve", "parameterEncoding"],
    controls: [
      textControl("curve", "ec_paramgen_curve", "group"),
      choiceControl(
        "parameterEncoding",
        { named_curve: "named", explicit: "explicit" },
        "ec_param_enc",
        "encoding",
      ),
    ],
    defaults: { parameterEncoding: "named", ...defaults },
  };
  const parametersFor = ({ curve, parameterEncoding }: EcGenerateOptions): KeyParameters => {
    const encoding = checkChoice(parameterEncoding, "parameterEncoding", ["named", "explicit"]);
    return ecParameters(getType(), curveOf(curve), encoding === "explicit");
  };
  return {
    parameterGenerator: { ...settings, generate: parametersFor },
    keyGenerator: {
      ...settings,
      generate: (options, task) => generateKey(parametersFor(options), task),
    },
    keyGeneratorFor: (parameters) => ({
      options: [],
      controls: [],
      generate: (_, task) => generateKey(parameters, task),
    }),
    equalParameters: (a, b) => a.curve === b.curve,
    equalPublic: (a, b) => a.curve === b.curve && equalBytes(a.point, b.point),
    checkParameters: ({ curve }) => curve.noble().Point.BASE.assertValidity(),
    checkPublic: ({ curve, point }) => void ecPublicKey(ecParameters(getType(), curve), point),
    checkPrivate(secret, { curve, point }) {
      if (!equalBytes(curve.noble().getPublicKey(secret, false), point)) throw mismatchedPair();
    },
  };
}

// ECDH (SP 800-56A, section 5.7.1.2). A peer's point was validated when its key was made, and with
// cofactor 1 there is no small subgroup for it to lie in.
import { type Bytes, equalBytes, ownBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { x963kdf, type X963kdfOptions } from "../../kdf/x963kdf.ts";
import {
  checkChoice,
  checkFlag,
  choiceControl,
  hexControl,
  integerControl,
  textControl,
} from "../controls.ts";
import {
  parameterMaterial,
  parametersOf,
  type PrivateKey,
  privateMaterial,
  publicMaterial,
} from "../key.ts";
import type { Deriver, Operation } from "../key_type.ts";
import { canAgree, webAgree } from "../native.ts";
import type { EcDomain, EcPublic } from "./keys.ts";
import {
  type NativeProvider,
  nodePrivate,
  nodePublic,
  probeKey,
  webPrivate,
  webPublic,
  xOf,
} from "./native.ts";
import type { EcdhOptions } from "./options.ts";

async function nativeDeriver(
  provider: NativeProvider,
  key: PrivateKey,
): Promise<Deriver | undefined> {
  if (provider === "node") {
    const [{ diffieHellman }, privateKey] = [nodeCrypto(), nodePrivate(key)];
    return (peer) => ownBytes(diffieHellman({ privateKey, publicKey: nodePublic(peer) }));
  }
  const { curve } = parameterMaterial<EcDomain>(key);
  const native = curve.webcrypto ? await webPrivate(key, "ECDH") : undefined;
  if (!native || !canAgree(native)) return undefined;
  return async (peer) => webAgree(native, await webPublic(peer, "ECDH"), curve.length);
}

async function checkedDeriver(
  provider: NativeProvider,
  key: PrivateKey,
): Promise<Deriver | undefined> {
  const works = await passesSelfTest(`${provider} ECDH ${key.details.curve}`, async () => {
    const [two, three, six] = [2, 3, 6].map((scalar) => probeKey(parametersOf(key), scalar));
    const agree = await nativeDeriver(provider, two);
    return agree !== undefined && equalBytes(await agree(three.publicKey), xOf(six));
  });
  return works ? nativeDeriver(provider, key) : undefined;
}

/** Adds the KDF to a provider's plain ECDH, if the options ask for it. */
function finisher(
  { cofactor, kdf, ...settings }: EcdhOptions,
): (agree?: Deriver) => Deriver | undefined {
  checkFlag(cofactor, "cofactor");
  if (kdf === undefined) {
    const [stray] = Object.keys(settings);
    if (stray) throw new SealkitError("INVALID_ARGUMENT", `${stray} needs the kdf option`);
    return (agree) => agree;
  }
  checkChoice(kdf, "kdf", ["X963KDF"]);
  return (agree) =>
    agree && (async (peer) => {
      const secret = await agree(peer);
      return x963kdf({ ...settings, secret } as X963kdfOptions).finally(() => wipe(secret));
    });
}

function nobleDeriver(key: PrivateKey): Deriver {
  return (peer) => {
    const { curve, point } = publicMaterial<EcPublic>(peer);
    return curve.noble().getSharedSecret(privateMaterial<Bytes>(key), point).slice(1);
  };
}

/** Derives the x-coordinate of the shared point. */
export const ecdhDerive: Operation<PrivateKey, Deriver> = {
  options: ["cofactor", "kdf", "length", "digest", "info"],
  controls: [
    /* @__PURE__ */ choiceControl(
      "cofactor",
      { "0": false, "1": true, "-1": false },
      "ecdh_cofactor_mode",
      "ecdh-cofactor-mode",
    ),
    /* @__PURE__ */ choiceControl("kdf", { X963KDF: "X963KDF", "": undefined }, "kdf-type"),
    /* @__PURE__ */ integerControl("length", "kdf-outlen"),
    /* @__PURE__ */ textControl("digest", "ecdh_kdf_md", "kdf-digest"),
    /* @__PURE__ */ hexControl("info", "hexkdf-ukm"),
  ],
  prepare(key, options: EcdhOptions) {
    const finish = finisher(options);
    return {
      node: async () => finish(await checkedDeriver("node", key)),
      webcrypto: async () => finish(await checkedDeriver("webcrypto", key)),
      noble: () => finish(nobleDeriver(key)),
    };
  },
};

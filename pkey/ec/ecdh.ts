// ECDH (SP 800-56A, section 5.7.1.2). A peer's point was validated when its key was made, and with
// cofactor 1 there is no small subgroup for it to lie in.
import { type Bytes, equalBytes, ownBytes } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { checkFlag, choiceControl } from "../controls.ts";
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

/** Derives the x-coordinate of the shared point. */
export const ecdhDerive: Operation<PrivateKey, Deriver> = {
  options: ["cofactor"],
  controls: [
    /* @__PURE__ */ choiceControl(
      "cofactor",
      { "0": false, "1": true, "-1": false },
      "ecdh_cofactor_mode",
      "ecdh-cofactor-mode",
    ),
  ],
  prepare(key, options: EcdhOptions) {
    checkFlag(options.cofactor, "cofactor");
    return {
      node: () => checkedDeriver("node", key),
      webcrypto: () => checkedDeriver("webcrypto", key),
      noble: () => (peer) => {
        const { curve, point } = publicMaterial<EcPublic>(peer);
        return curve.noble().getSharedSecret(privateMaterial<Bytes>(key), point).slice(1);
      },
    };
  },
};

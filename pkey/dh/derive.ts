// The shared secret of two DH keys (SP 800-56A, section 5.7.1.1).
import { type Bytes, equalBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { Pacer } from "../../internal/pacer.ts";
import { x942kdf, type X942kdfOptions } from "../../kdf/x942kdf.ts";
import {
  checkChoice,
  checkFlag,
  choiceControl,
  flagControl,
  hexControl,
  integerControl,
  textControl,
} from "../controls.ts";
import {
  parameterMaterial,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Awaitable, Backends, Deriver, Operation } from "../key_type.ts";
import { invalidKey } from "../math/generation.ts";
import { checkGroupPublic, powerBackends, type SecretPowers } from "../math/group.ts";
import { byteLength, toBytes } from "../math/integers.ts";
import type { DhGroup, DhPublic } from "./keys.ts";
import type { DhDeriveOptions } from "./options.ts";

const KDF = "X942KDF-ASN1";

/** What becomes of the padded secret. */
function finisher({ pad, kdf, ...settings }: DhDeriveOptions): (secret: Bytes) => Awaitable<Bytes> {
  const padded = checkFlag(pad, "pad");
  if (kdf !== undefined) {
    checkChoice(kdf, "kdf", [KDF]);
    return (secret) => x942kdf({ ...settings, secret } as X942kdfOptions);
  }
  const [stray] = Object.keys(settings);
  if (stray) throw new SealkitError("INVALID_ARGUMENT", `${stray} needs the kdf option`);
  return (secret) => secret.slice(padded ? 0 : secret.findIndex((byte) => byte !== 0));
}

export const dhDerive: Operation<PrivateKey, Deriver> = {
  options: ["pad", "kdf", "length", "digest", "cekAlgorithm", "partyUInfo"],
  controls: [
    /* @__PURE__ */ flagControl("pad", "dh_pad", "pad"),
    /* @__PURE__ */ choiceControl("kdf", { "X942KDF-ASN1": KDF, "": undefined }, "kdf-type"),
    /* @__PURE__ */ integerControl("length", "kdf-outlen"),
    /* @__PURE__ */ textControl("digest", "kdf-digest"),
    /* @__PURE__ */ textControl("cekAlgorithm", "cekalg"),
    /* @__PURE__ */ hexControl("partyUInfo", "hexkdf-ukm"),
  ],
  prepare(key: PrivateKey, options: DhDeriveOptions): Backends<Deriver> {
    const finish = finisher(options);
    const group = parameterMaterial<DhGroup>(key);
    const x = privateMaterial<bigint>(key);
    const [one, minusOne] = [1n, group.p - 1n].map((z) => toBytes(z, byteLength(group.p)));
    return powerBackends<Deriver>(group.p, (powersOf) => {
      const validated = new WeakMap<PublicKey, ReturnType<SecretPowers>>();
      const validate = async (peer: PublicKey): Promise<ReturnType<SecretPowers>> => {
        const { y } = publicMaterial<DhPublic>(peer);
        // The group is this key's own: the peer's copy of it may leave out the order.
        await checkGroupPublic({ group, y }, { pacer: new Pacer(), provider: undefined });
        const raise = powersOf(y);
        validated.set(peer, raise);
        return raise;
      };
      return async (peer) => {
        const secret = await (validated.get(peer) ?? await validate(peer))(x);
        try {
          if (equalBytes(secret, one) || equalBytes(secret, minusOne)) {
            throw invalidKey("the peer's public value gives a secret that anybody can guess");
          }
          return await finish(secret);
        } finally {
          secret.fill(0);
        }
      };
    });
  },
};

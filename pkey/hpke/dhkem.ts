// The Diffie-Hellman KEMs (RFC 9180, sections 4.1 and 7.1), on the key types' own operations.
import { type Bytes, concatBytes, EMPTY, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Provider } from "../../internal/providers.ts";
import { choiceControl, hexControl } from "../controls.ts";
import type { AnyKey, PrivateKey, PublicKey } from "../key.ts";
import { type Awaitable, type Backends, kemOf, type KeyType } from "../key_type.ts";
import { derive, providerOf } from "../operations.ts";
import { checkCiphertext } from "../raw_key.ts";
import { type HpkeKdf, LabeledKdf } from "./kdf.ts";
import type { Encapsulation, Kem } from "./kem.ts";

/** What differs between the groups. */
export interface Group extends Omit<Kem, "id" | "deriveKeyPair" | "encapsulate" | "decapsulate"> {
  generate(provider?: Provider): Promise<PrivateKey>;
  /** DeriveKeyPair's last step, with `expand` bound to the extracted key. */
  expandKey(expand: (label: string, info: Bytes, length: number) => Bytes): Awaitable<PrivateKey>;
}

/** The KEM with this number. */
export function dhkem(id: number, digest: HpkeKdf, group: Group): Kem {
  const expander = (label: string, ikm: Uint8Array) => {
    const kdf = new LabeledKdf(digest, "KEM", [id]);
    return { kdf, key: kdf.extract(EMPTY, label, ikm) };
  };
  const sharedSecret = (dh: Bytes, enc: Uint8Array, recipient: PublicKey): Bytes => {
    const { kdf, key } = expander("eae_prk", dh);
    const context = concatBytes(enc, group.serializePublicKey(recipient));
    const secret = kdf.expand(key, "shared_secret", context, digest.hash.outputLen);
    wipe(dh, key);
    return secret;
  };
  const deriveKeyPair = (ikm: Uint8Array): Awaitable<PrivateKey> => {
    const { kdf, key } = expander("dkp_prk", ikm);
    return group.expandKey((label, info, length) => kdf.expand(key, label, info, length));
  };
  return {
    ...group,
    id,
    deriveKeyPair,
    async encapsulate(key, ikm, provider): Promise<Encapsulation> {
      const ephemeral = await (ikm ? deriveKeyPair(ikm) : group.generate(provider));
      const enc = group.serializePublicKey(ephemeral.publicKey);
      const shared = await derive(ephemeral, key, provider && { provider });
      return { enc, secret: sharedSecret(shared, enc, key) };
    },
    async decapsulate(enc, key, provider): Promise<Bytes> {
      const shared = await derive(key, group.deserializePublicKey(enc), provider && { provider });
      return sharedSecret(shared, enc, key.publicKey);
    },
  };
}

function forEachProvider<Run>(backend: (provider: Provider) => Promise<Run>): Backends<Run> {
  return {
    node: () => backend("node"),
    webcrypto: () => backend("webcrypto"),
    noble: () => backend("noble"),
  };
}

/** What a type has through the DHKEM that `kem` finds for a key. */
export function dhkemMembers(
  kem: (key: AnyKey) => Kem | undefined,
): Pick<KeyType, "kem" | "encapsulate" | "decapsulate"> {
  const operation = choiceControl("operation", { DHKEM: "DHKEM" }, "operation");
  return {
    kem,
    encapsulate: {
      options: [],
      controls: [operation, hexControl("ikm", "hexikme")],
      prepare(key, { ikm }: { ikm?: Bytes }) {
        const { encapsulate, generate, encLength, name } = kemOf(key) as Kem & Group;
        // RFC 9180, section 7.1.3. A NIST point is a tag and two coordinates.
        const least = key.type === "EC" ? encLength >> 1 : encLength;
        if (ikm && ikm.length < least) {
          throw new SealkitError(
            "INVALID_ARGUMENT",
            `ikme for ${name} needs ${least} bytes or more`,
          );
        }
        return forEachProvider(async (provider) => {
          await providerOf(await generate(provider), "derive", { provider });
          return async () => {
            const { secret, enc } = await encapsulate(key, ikm, provider);
            return { secret, ciphertext: enc };
          };
        });
      },
    },
    decapsulate: {
      options: [],
      controls: [operation],
      prepare(key) {
        const { decapsulate, encLength, name } = kemOf(key);
        return forEachProvider(async (provider) => {
          await providerOf(key, "derive", { provider });
          return (ciphertext: Bytes) => {
            checkCiphertext(ciphertext, name, encLength);
            return decapsulate(ciphertext, key, provider);
          };
        });
      },
    },
  };
}

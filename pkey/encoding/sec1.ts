// The encodings that EC and SM2 keys share: RFC 5480, RFC 5915 and SEC 1.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Curve } from "../ec/curve.ts";
import {
  type EcDomain,
  type EcKeyType,
  ecParameters,
  ecPrivateKey,
  type EcPublic,
  ecPublicKey,
} from "../ec/keys.ts";
import {
  type KeyParameters,
  parameterMaterial,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import { malformed, readSequence } from "./der.ts";
import { derBits, derExplicit, derInteger, derOctets, derSequence } from "./der_writer.ts";
import { readEcDomain, writeEcDomain } from "./ec_domain.ts";
import type { Codec } from "./forms.ts";

const EC_PUBLIC_KEY = "1.2.840.10045.2.1";

/** The point of `key`, by default in the form that it came in (SEC 1, 2.3.3). */
export function encodePoint(key: PublicKey | PrivateKey, compressed?: boolean): Bytes {
  const material = publicMaterial<EcPublic>(key);
  const { point, curve } = material;
  if (!(compressed ?? material.compressed)) return point.slice();
  const short = point.slice(0, 1 + curve.length);
  short[0] = 2 + (point[point.length - 1] & 1);
  return short;
}

function domainOf(key: PublicKey | PrivateKey): Bytes {
  const material = publicMaterial<EcPublic>(key);
  return writeEcDomain(material, material.compressed);
}

function writeSec1(key: PrivateKey, withDomain: boolean): Bytes {
  return derSequence(
    derInteger(1),
    derOctets(privateMaterial<Bytes>(key)),
    withDomain ? derExplicit(0, domainOf(key)) : undefined,
    derExplicit(1, derBits(encodePoint(key))),
  );
}

/** The codec of `type`, without JWK. `findCurve` gives the curve of a raw key. */
export function sec1Codec(
  type: EcKeyType,
  curves: readonly Curve[],
  findCurve: (name: string | undefined) => Curve,
): Codec {
  const readParameters = (der: Bytes | undefined): KeyParameters => {
    const { curve, explicit } = readEcDomain(curves, der);
    return ecParameters(type, curve, explicit);
  };
  const readSec1 = (der: Bytes, outer?: Bytes): PrivateKey => {
    const { scalar, inner, point } = readSequence(der, (fields) => {
      if (fields.number() !== 1) throw malformed("the EC private key's version is not 1");
      return {
        scalar: fields.octets(),
        inner: fields.explicit(0, (field) => field.element()),
        point: fields.explicit(1, (field) => field.bits()),
      };
    });
    const parameters = readParameters(outer ?? inner);
    if (outer && inner && !parameters.equals(readParameters(inner))) {
      throw malformed("it names two different curves");
    }
    return ecPrivateKey(parameters, scalar, point);
  };
  return {
    type,
    // Some writers give an SM2 key its curve's identifier as the algorithm.
    oids: type.name === "SM2" ? [EC_PUBLIC_KEY, curves[0].oid] : [EC_PUBLIC_KEY],
    readPublic: ({ parameters, key }) => ecPublicKey(readParameters(parameters), key),
    writePublic: (key) => ({
      oid: EC_PUBLIC_KEY,
      parameters: domainOf(key),
      key: encodePoint(key),
    }),
    readPrivate: ({ parameters, key }) => readSec1(key, parameters),
    writePrivate: (key) => ({
      key: writeSec1(key, false),
      oid: EC_PUBLIC_KEY,
      parameters: domainOf(key),
    }),
    barePrivate: {
      // OpenSSL reads an SM2 key under this label too.
      label: "EC PRIVATE KEY",
      read: (der) => readSec1(der),
      write: (key) => writeSec1(key, true),
    },
    bareParameters: {
      label: `${type.name} PARAMETERS`,
      read: readParameters,
      write: (parameters) => writeEcDomain(parameterMaterial<EcDomain>(parameters)),
    },
    raw: {
      read(bytes, isPrivate, name): PrivateKey | PublicKey {
        const curve = findCurve(name);
        const parameters = ecParameters(type, curve);
        if (!isPrivate) return ecPublicKey(parameters, bytes);
        if (bytes.length === curve.length) return ecPrivateKey(parameters, bytes);
        throw new SealkitError(
          "INVALID_KEY",
          `a raw ${curve.name} private key has ${curve.length} bytes, not ${bytes.length}`,
        );
      },
      write: (key, compressed) =>
        key.kind === "public" ? encodePoint(key, compressed) : privateMaterial<Bytes>(key).slice(),
    },
  };
}

// The numbers of an RSA key as PKCS#1 (RFC 8017, appendix A.1) and as a JWK (RFC 7518, section 6.3).
import type { Bytes } from "../../internal/bytes.ts";
import { type DerReader, malformed, readSequence } from "../encoding/der.ts";
import { derInteger, derSequence } from "../encoding/der_writer.ts";
import { type Jwk, jwkMember } from "../encoding/jwk.ts";
import type { Factor, RsaPrivate, RsaPublic } from "./keys.ts";

export function readPkcs1Public(der: Bytes): RsaPublic {
  return readSequence(der, (fields) => ({ n: fields.integer(), e: fields.integer() }));
}

export function writePkcs1Public({ n, e }: RsaPublic): Bytes {
  return derSequence(derInteger(n), derInteger(e));
}

function readFactor(fields: DerReader): Factor {
  return { prime: fields.integer(), exponent: fields.integer(), coefficient: fields.integer() };
}

/** The two factors that every private key has, from its members in their stored order. */
export function twoFactors([p, q, dp, dq, qi]: readonly bigint[]): Factor[] {
  return [{ prime: q, exponent: dq, coefficient: 1n }, { prime: p, exponent: dp, coefficient: qi }];
}

export function readPkcs1Private(der: Bytes): RsaPrivate {
  return readSequence(der, (fields) => {
    const version = fields.number();
    const [n, e, d, ...members] = Array.from({ length: 8 }, () => fields.integer());
    const factors = twoFactors(members);
    if (version > 1) throw malformed("the RSA private key has an unknown version");
    if (version === 1) {
      const others = fields.enter();
      do factors.push(others.sequence(readFactor)); while (others.tag !== undefined);
    }
    return { n, e, d, factors };
  });
}

export function writePkcs1Private({ n, e, d, factors: [q, p, ...others] }: RsaPrivate): Bytes {
  const version = others.length > 0 ? 1 : 0;
  const members = [version, n, e, d, p.prime, q.prime, p.exponent, q.exponent, p.coefficient];
  const more = others.map(({ prime, exponent, coefficient }) =>
    derSequence(...[prime, exponent, coefficient].map(derInteger))
  );
  return derSequence(...members.map(derInteger), version ? derSequence(...more) : undefined);
}

export function writeJwk(numbers: RsaPublic | RsaPrivate): Jwk {
  const jwk: Jwk = { kty: "RSA", n: jwkMember(numbers.n), e: jwkMember(numbers.e) };
  if (!("d" in numbers)) return jwk;
  const [q, p, ...others] = numbers.factors;
  jwk.d = jwkMember(numbers.d);
  jwk.p = jwkMember(p.prime);
  jwk.q = jwkMember(q.prime);
  jwk.dp = jwkMember(p.exponent);
  jwk.dq = jwkMember(q.exponent);
  jwk.qi = jwkMember(p.coefficient);
  if (others.length === 0) return jwk;
  jwk.oth = others.map(({ prime, exponent, coefficient }) => ({
    r: jwkMember(prime),
    d: jwkMember(exponent),
    t: jwkMember(coefficient),
  }));
  return jwk;
}

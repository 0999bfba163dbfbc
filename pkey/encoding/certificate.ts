// As much of X.509 (RFC 5280) as it takes to find a subject's key, and the leaf of a chain. Nothing
// is validated.
import type { Bytes } from "../../internal/bytes.ts";
import { type DerReader, EXPLICIT, readSequence } from "./der.ts";

const BOOLEAN = 0x01;
const BASIC_CONSTRAINTS = "2.5.29.19";

/** The first fields of a certificate. */
interface Certificate {
  readonly versioned: boolean;
  readonly issuer: Bytes;
  readonly subject: Bytes;
  /** The SubjectPublicKeyInfo. */
  readonly key: Bytes;
  /** What follows it. */
  readonly rest: DerReader;
}

/** Reads a certificate up to its key. */
export function readCertificate(der: Bytes): Certificate {
  const rest = readSequence(der, (outer) => {
    const signed = outer.enter();
    outer.algorithm();
    outer.element();
    return signed;
  });
  const versioned = rest.explicit(0, (field) => field.element()) !== undefined;
  // Left out: the serial number, the signature's algorithm and the validity.
  const [, , issuer, , subject, key] = Array.from({ length: 6 }, () => rest.element());
  return { versioned, issuer, subject, key, rest };
}

/** Whether the basic constraints, among the fields that follow the key, say `CA:TRUE`. */
function claimsAuthority(rest: DerReader): boolean {
  while (rest.tag !== undefined && rest.tag !== EXPLICIT + 3) rest.element();
  const extensions = rest.explicit(3, (field) => field.enter());
  while (extensions?.tag !== undefined) {
    const extension = extensions.enter();
    if (extension.oid() !== BASIC_CONSTRAINTS) continue;
    if (extension.tag === BOOLEAN) extension.element();
    return readSequence(extension.octets(), (fields) => {
      const claimed = fields.tag === BOOLEAN && fields.contents(BOOLEAN)[0] > 0;
      while (fields.tag !== undefined) fields.element();
      return claimed;
    });
  }
  return false;
}

/**
 * A certificate's place among others: the `issuer` of one of them; an `authority`, which may issue
 * certificates but has issued none of these; or a `leaf`.
 */
export type Role = "issuer" | "authority" | "leaf";

/** The role of each of these certificates, whatever their order. */
export function rolesOf(certificates: readonly Bytes[]): Role[] {
  const all = certificates.map(readCertificate)
    .map((it) => ({ ...it, issuer: it.issuer.join(), subject: it.subject.join() }));
  const issuers = new Set(all.filter((it) => it.issuer !== it.subject).map((it) => it.issuer));
  return all.map(({ versioned, issuer, subject, rest }) => {
    if (issuers.has(subject)) return "issuer";
    // Version 1 has no constraints, and there a root is known by having signed itself.
    return (versioned ? claimsAuthority(rest) : issuer === subject) ? "authority" : "leaf";
  });
}

import type { DsaParameterOptions } from "../dsa/options.ts";

/** The named groups of RFC 7919. */
export type DhGroupName = "ffdhe2048" | "ffdhe3072" | "ffdhe4096" | "ffdhe6144" | "ffdhe8192";

/** The options of generating a DH or DHX key from parameters. */
export interface DhKeyOptions {
  /**
   * The most bits of the private value, 160 or more. The default is what the parameters recommend;
   * failing that, twice the strength of a named group, or the whole range of any other.
   */
  privateLength?: number;
  /** Allows fewer than 2048 bits, and a private value of fewer than 224. */
  allowWeakSize?: boolean;
}

/**
 * The options of generating DH parameters (PKCS#3), or a key along with them. The search for a safe
 * prime can take minutes, so a key for which no option asks for one is in the group ffdhe2048.
 */
export interface DhParameterOptions extends DhKeyOptions {
  /** A named group, instead of a new prime. */
  group?: DhGroupName;
  /** The size of a new safe prime, from 512 to 10,000. The default is 2048. */
  bits?: number;
  /** The generator that goes with a new prime. The default is 2. */
  generator?: number;
  /** OpenSSL's way to say which of the two is meant. It follows from `group`. */
  method?: "generator" | "group";
}

/** The options of generating DHX parameters (X9.42), or a key along with them. */
export interface DhxParameterOptions extends DhKeyOptions, Omit<DsaParameterOptions, "method"> {
  /** A named group, instead of new primes. */
  group?: DhGroupName;
  /** The standard that derives the primes. The default is `fips186-4`, unless there is a `group`. */
  method?: "fips186-4" | "fips186-2" | "group";
}

/** The options of deriving a secret with a DH or DHX key. */
export interface DhDeriveOptions {
  /**
   * Keeps the secret's leading zeros, as TLS 1.3 and X9.42 require. The default drops them, as
   * OpenSSL does; the length then tells an observer something about the secret.
   */
  pad?: boolean;
  /** Passes the padded secret through the KDF of RFC 2631, which needs the next three options. */
  kdf?: "X942KDF-ASN1";
  /** For `kdf`: how many bytes to derive. */
  length?: number;
  /** For `kdf`: its digest. */
  digest?: string;
  /** For `kdf`: what the result is a key for, such as `AES-256-WRAP`. */
  cekAlgorithm?: string;
  /** For `kdf`: public data from the initiator, OpenSSL's user keying material. */
  partyUInfo?: Uint8Array;
}

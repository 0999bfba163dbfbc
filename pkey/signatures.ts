// Which options each key type takes in each call. Only types live here.
import type { Provider } from "../internal/providers.ts";
import type {
  DhDeriveOptions,
  DhKeyOptions,
  DhParameterOptions,
  DhxParameterOptions,
} from "./dh/options.ts";
import type {
  DsaKeyOptions,
  DsaParameterOptions,
  DsaSignOptions,
  DsaVerifyOptions,
} from "./dsa/options.ts";
import type {
  EcdhOptions,
  EcdsaSignOptions,
  EcdsaVerifyOptions,
  EcGenerateOptions,
} from "./ec/options.ts";
import type { EdDsaOptions } from "./ecx/options.ts";
import type { KeyTypeName, MacKey, MacTypeName, PrivateKey } from "./key.ts";
import type {
  CmacGenerateOptions,
  HmacOptions,
  MacGenerateOptions,
  SipHashOptions,
} from "./mac/options.ts";
import type {
  MlDsaName,
  PostQuantumSignOptions,
  PostQuantumVerifyOptions,
  SlhDsaName,
} from "./post_quantum/options.ts";
import type {
  RsaDecryptOptions,
  RsaEncryptOptions,
  RsaKeyOptions,
  RsaPssKeyOptions,
  RsaPssSignOptions,
  RsaRecoverOptions,
  RsaSignOptions,
} from "./rsa/options.ts";
import type { Sm2CipherOptions, Sm2GenerateOptions, Sm2SignatureOptions } from "./sm2/options.ts";
import type { KeyTaskOptions } from "./task.ts";

/** What a key can be asked to do. */
export type OperationName =
  | "sign"
  | "verify"
  | "verifyRecover"
  | "encrypt"
  | "decrypt"
  | "derive"
  | "encapsulate"
  | "decapsulate";

/**
 * For each key type, its own options in each operation and each kind of generation.
 * @internal
 */
export interface KeyOptionTable extends
  Record<
    MlDsaName | SlhDsaName,
    { sign: PostQuantumSignOptions; verify: PostQuantumVerifyOptions }
  > {
  /** RSA signatures and encryption. */
  RSA: {
    key: RsaKeyOptions;
    sign: RsaSignOptions;
    verify: RsaSignOptions;
    verifyRecover: RsaRecoverOptions;
    encrypt: RsaEncryptOptions;
    decrypt: RsaDecryptOptions;
  };
  /** RSA for PSS only. */
  "RSA-PSS": { key: RsaPssKeyOptions; sign: RsaPssSignOptions; verify: RsaPssSignOptions };
  /** DSA. */
  DSA: {
    key: DsaParameterOptions;
    parameters: DsaParameterOptions;
    keyFromParameters: DsaKeyOptions;
    sign: DsaSignOptions;
    verify: DsaVerifyOptions;
  };
  /** Diffie-Hellman by PKCS#3. */
  DH: {
    key: DhParameterOptions;
    parameters: DhParameterOptions;
    keyFromParameters: DhKeyOptions;
    derive: DhDeriveOptions;
  };
  /** Diffie-Hellman by X9.42. */
  DHX: {
    key: DhxParameterOptions;
    parameters: DhxParameterOptions;
    keyFromParameters: DhKeyOptions;
    derive: DhDeriveOptions;
  };
  /** ECDSA and ECDH. */
  EC: {
    key: EcGenerateOptions;
    parameters: EcGenerateOptions;
    sign: EcdsaSignOptions;
    verify: EcdsaVerifyOptions;
    derive: EcdhOptions;
  };
  /** SM2 signatures and encryption. */
  SM2: {
    key: Sm2GenerateOptions;
    parameters: Sm2GenerateOptions;
    sign: Sm2SignatureOptions;
    verify: Sm2SignatureOptions;
    encrypt: Sm2CipherOptions;
    decrypt: Sm2CipherOptions;
  };
  /** EdDSA on Curve25519. */
  Ed25519: { sign: EdDsaOptions; verify: EdDsaOptions };
  /** EdDSA on Curve448. */
  Ed448: { sign: EdDsaOptions; verify: EdDsaOptions };
  /** HMAC. */
  HMAC: { key: MacGenerateOptions; sign: HmacOptions; verify: HmacOptions };
  /** CMAC with AES. */
  CMAC: { key: CmacGenerateOptions };
  /** Poly1305. */
  Poly1305: { key: MacGenerateOptions };
  /** SipHash. */
  SipHash: { key: MacGenerateOptions; sign: SipHashOptions; verify: SipHashOptions };
}

/** OpenSSL's spelling of options. */
export interface ControlOptions {
  /** `-pkeyopt` strings, such as `"digest:sha384"`. They apply in order, after the typed options. */
  controls?: readonly string[];
}

/**
 * The options of key type `T` for `Use`, as typed values or as control strings.
 * @internal
 */
export type SettingsOf<T, Use extends string> =
  & ControlOptions
  & (T extends keyof KeyOptionTable
    ? KeyOptionTable[T] extends Record<Use, infer Options> ? Options : ControlOptions
    : ControlOptions);

/** The options of an operation with a key of type `T`. `provider` pins who does the work. */
export type OperationOptions<T, Operation extends OperationName> =
  & SettingsOf<T, Operation>
  & { provider?: Provider };

/** The options for generating keys or parameters of type `T`. */
export type GenerateOptions<T, What extends "key" | "parameters" | "keyFromParameters"> =
  & SettingsOf<T, What>
  & KeyTaskOptions;

/**
 * The key that is generated for type `T`.
 * @internal
 */
export type GeneratedKey<T> = T extends MacTypeName ? MacKey<T>
  : T extends KeyTypeName ? PrivateKey<T>
  : never;

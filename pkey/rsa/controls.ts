// The -pkeyopt names of RSA, and which options go with which padding.
import { SealkitError } from "../../internal/errors.ts";
import {
  checkChoice,
  choiceControl,
  type Control,
  flagControl,
  hexControl,
  integerControl,
  textControl,
} from "../controls.ts";

const PADDINGS = ["pkcs1", "oaep", "pss", "x931", "sslv23", "none"];

/** OpenSSL's special salt lengths, which it also takes as -1 to -4. */
const SALT_LENGTHS = ["digest", "auto", "max", "auto-digestmax"];

/** The `padding` option, or the first that `fit`. Another operation's padding is `UNSUPPORTED`. */
export function choosePadding<T extends string>(value: unknown, fit: readonly T[], use: string): T {
  if (PADDINGS.includes(value as string) && !fit.includes(value as T)) {
    throw new SealkitError("UNSUPPORTED", `${use} takes ${fit.join(", ")} padding, not ${value}`);
  }
  return checkChoice(value, "padding", fit);
}

/** Refuses the options called `names`, which `padding` would ignore. */
export function refuseOptions<T>(options: T, names: (keyof T & string)[], padding: string): void {
  const name = names.find((name) => options[name] !== undefined);
  if (name) throw new SealkitError("UNSUPPORTED", `${name} does not apply to padding "${padding}"`);
}

function paddingControl(): Control {
  // "oeap" is a misspelling that OpenSSL once required, and still accepts.
  const choices = { ...Object.fromEntries(PADDINGS.map((name) => [name, name])), oeap: "oaep" };
  return choiceControl("padding", choices, "rsa_padding_mode", "pad-mode");
}

function saltLengthControl(): Control {
  const control = integerControl("saltLength", "rsa_pss_saltlen", "saltlen");
  const parse = (text: string, name: string): unknown =>
    SALT_LENGTHS.find((special, i) => text === special || text === `-${i + 1}`) ??
      control.parse(text, name);
  return { ...control, parse };
}

function signatureControls(pss: boolean): Control[] {
  const mgf1 = textControl("mgf1Digest", "rsa_mgf1_md", "mgf1-digest");
  const common = [paddingControl(), textControl("digest", "digest")];
  return pss ? [...common, mgf1, saltLengthControl()] : common;
}

function encryptionControls(decrypting: boolean): Control[] {
  const rejection = ["rsa_pkcs1_implicit_rejection", "implicit-rejection"];
  return [
    paddingControl(),
    textControl("digest", "rsa_oaep_md", "digest"),
    textControl("mgf1Digest", "rsa_mgf1_md", "mgf1-digest"),
    hexControl("label", "rsa_oaep_label", "hexoaep-label"),
    ...decrypting ? [flagControl("implicitRejection", ...rejection)] : [],
  ];
}

/** The controls of key generation, with those that restrict an RSA-PSS key or without. */
export function generationControls(restrictable: boolean): Control[] {
  const restrictions = [
    textControl("digest", "rsa_pss_keygen_md", "digest"),
    textControl("mgf1Digest", "rsa_pss_keygen_mgf1_md", "mgf1-digest"),
    integerControl("minSaltLength", "rsa_pss_keygen_saltlen", "saltlen"),
  ];
  return [
    integerControl("bits", "rsa_keygen_bits", "bits"),
    integerControl("publicExponent", "rsa_keygen_pubexp", "e"),
    integerControl("primes", "rsa_keygen_primes", "primes"),
    ...restrictable ? restrictions : [],
  ];
}

export const SIGNATURE_CONTROLS: readonly Control[] = /* @__PURE__ */ signatureControls(true);
export const RECOVERY_CONTROLS: readonly Control[] = /* @__PURE__ */ signatureControls(false);
export const ENCRYPTION_CONTROLS: readonly Control[] = /* @__PURE__ */ encryptionControls(false);
export const DECRYPTION_CONTROLS: readonly Control[] = /* @__PURE__ */ encryptionControls(true);

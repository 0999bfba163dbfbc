// exportKey over a given set of codecs. mod.ts has the public function, over all of them.
import { base64 } from "@scure/base";
import { type Bytes, copyBytesOrText, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { checkChoice, checkFlag } from "../controls.ts";
import { type AnyKey, privateKeyOf, stateOf } from "../key.ts";
import type { BareForm } from "../key_codec.ts";
import { writeAgeKey } from "./age.ts";
import { writeCryptoKey } from "./crypto_key.ts";
import type { Codec } from "./forms.ts";
import { writePkcs8, writeSpki } from "./key_info.ts";
import type {
  CryptoKeyExportOptions,
  EncodedExportOptions,
  ExportKeyOptions,
  RawExportOptions,
} from "./options.ts";
import { encodePem } from "./pem.ts";

const FORMATS = ["pem", "der", "jwk", "raw", "age", "ssh", "cryptokey"] as const;

function lacks(key: AnyKey, form: string): SealkitError {
  const what = key.kind === "parameters"
    ? "parameters"
    : key.kind === "mac"
    ? "keys"
    : `${key.kind} keys`;
  return new SealkitError("UNSUPPORTED", `${key.type} ${what} have no ${form} form`);
}

function toDer(codec: Codec, key: AnyKey, traditional: boolean): [label: string, der: Bytes] {
  if (key.kind === "mac") throw lacks(key, "PEM or DER");
  if (key.kind === "public" && !traditional) {
    return ["PUBLIC KEY", writeSpki(codec.writePublic!(key))];
  }
  if (key.kind === "private" && !traditional) {
    return ["PRIVATE KEY", writePkcs8(codec.writePrivate!(key))];
  }
  const forms = {
    private: codec.barePrivate,
    public: codec.barePublic,
    parameters: codec.bareParameters,
  };
  const form: BareForm<AnyKey> | undefined = forms[key.kind];
  if (!form) throw lacks(key, "traditional");
  return [form.label, form.write(key)];
}

function checkEncodedOptions(options: EncodedExportOptions | undefined): EncodedExportOptions {
  if (options?.passphrase === undefined) {
    // A cipher without a passphrase is refused: the caller would take the result for encrypted.
    const known = ["format", "traditional", "passphrase", "signal"] as const;
    return checkOptions(options, known, "exportKey without a passphrase");
  }
  const kdf = checkChoice(options.kdf, "kdf", ["pbkdf2", "scrypt"]);
  const costs = kdf === "scrypt" ? ["N", "r", "p"] as const : ["iterations"] as const;
  const known = ["format", "traditional", "passphrase", "signal", "cipher", "kdf"] as const;
  return checkOptions(options, [...known, ...costs], `exportKey with ${kdf}`);
}

async function toEncoded(
  codec: Codec,
  key: AnyKey,
  options: EncodedExportOptions,
): Promise<string | Bytes> {
  const { format, passphrase } = options;
  const traditional = checkFlag(options.traditional, "traditional");
  checkTaskOptions(options);
  if (passphrase === undefined) {
    const [label, der] = toDer(codec, key, traditional);
    if (format === "der") return der;
    const pem = encodePem(label, der);
    wipe(der);
    return pem;
  }
  if (traditional) {
    throw new SealkitError(
      "UNSUPPORTED",
      "a traditional key is not encrypted here, as its KDF is one round of MD5; write PKCS#8",
    );
  }
  const secret = copyBytesOrText(passphrase, "passphrase");
  if (secret.length === 0) throw new SealkitError("INVALID_ARGUMENT", "the passphrase is empty");
  const [, plain] = toDer(codec, privateKeyOf(key), false);
  const settings = { ...options };
  const der = await import("./pbes2.ts")
    .then(({ writeEncryptedKey }) => writeEncryptedKey(plain, secret, settings))
    .finally(() => wipe(plain, secret));
  return format === "der" ? der : encodePem("ENCRYPTED PRIVATE KEY", der);
}

function toJwk({ jwk }: Codec, key: AnyKey): JsonWebKey {
  if (!jwk || key.kind === "parameters") throw lacks(key, "JWK");
  return jwk.write(key as Exclude<typeof key, { kind: "mac" }>);
}

function toRaw(codec: Codec, key: AnyKey, options: Partial<RawExportOptions>): Bytes {
  if (!codec.raw || key.kind === "parameters") throw lacks(key, "raw");
  const compressed = checkFlag(options.compressed, "compressed");
  if (compressed && !(key.kind === "public" && codec.bareParameters)) {
    throw lacks(key, "compressed");
  }
  return codec.raw.write(key, compressed);
}

function toAge(codec: Codec, key: AnyKey): string {
  if (!codec.age) throw lacks(key, "age");
  const raw = toRaw(codec, key, {});
  const text = writeAgeKey(codec.age, raw, key.kind === "private");
  wipe(raw);
  return text;
}

async function toSsh(key: AnyKey): Promise<string> {
  if (key.kind === "private") {
    throw new SealkitError("UNSUPPORTED", "only an SSH public key is written: pass key.publicKey");
  }
  const form = key.kind === "public" && (await import("./ssh_wire.ts")).sshFormOf(key);
  if (!form) throw lacks(key, "SSH");
  return `${form.type} ${base64.encode(form.blob)}`;
}

/** `exportKey` for the types in `codecs`. */
export async function exportKeyWith(
  codecs: readonly Codec[],
  key: AnyKey,
  options?: ExportKeyOptions,
): Promise<string | Bytes | JsonWebKey | CryptoKey> {
  const { type } = stateOf(key);
  const codec = codecs.find((codec) => codec.type === type);
  if (!codec) throw new SealkitError("UNSUPPORTED", `this exportKey takes no ${type.name} keys`);
  const format = checkChoice(options?.format, "format", FORMATS);
  const where = `exportKey to "${format}"`;
  switch (format) {
    case "pem":
    case "der":
      return await toEncoded(codec, key, checkEncodedOptions(options as EncodedExportOptions));
    case "raw": {
      const checked = checkOptions(options as RawExportOptions, ["format", "compressed"], where);
      return toRaw(codec, key, checked);
    }
    case "cryptokey": {
      const known = ["format", "algorithm", "hash", "usages", "extractable"] as const;
      const checked = checkOptions(options as CryptoKeyExportOptions, known, where);
      return await writeCryptoKey(key, () => toJwk(codec, key), checked);
    }
    default:
      checkOptions(options, ["format"], where);
      if (format === "ssh") return await toSsh(key);
      return format === "jwk" ? toJwk(codec, key) : toAge(codec, key);
  }
}

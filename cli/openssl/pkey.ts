// sealkit pkey
import { type Bytes, concatBytes, utf8 } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkKey, checkParameters, checkPublicKey } from "../../pkey/checks.ts";
import { type EcDomain, ecParameters, ecPrivateKey, ecPublicKey } from "../../pkey/ec/keys.ts";
import { encodePoint } from "../../pkey/encoding/sec1.ts";
import {
  parameterMaterial,
  privateKeyOf,
  privateMaterial,
  publicKeyOf,
  stateOf,
} from "../../pkey/key.ts";
import { RefusalError, UsageError } from "../errors.ts";
import { keyText } from "./key_text.ts";
import {
  choiceOf,
  encodeKey,
  type Key,
  keyOutput,
  newPassphrase,
  parseKeyFlags,
  readKey,
} from "./keys.ts";
import { checkOutput, writeOutput } from "../commands/output.ts";
import { PKEY } from "./table.ts";

/** The same EC key, to be written with another form of point or of parameters. */
function reshape(key: Key, pointForm: string | undefined, encoding: string | undefined): Key {
  if (pointForm === undefined && encoding === undefined) return key;
  if (key.type !== "EC" && key.type !== "SM2") {
    throw new UsageError(`-ec_conv_form and -ec_param_enc do not apply to ${key.type} keys`);
  }
  const { curve, explicit } = parameterMaterial<EcDomain>(key);
  const spelled = encoding === undefined ? explicit : encoding === "explicit";
  const parameters = ecParameters(stateOf(key).type, curve, spelled);
  if (key.kind === "parameters") return parameters;
  const point = encodePoint(key, pointForm === undefined ? undefined : pointForm === "compressed");
  if (key.kind === "public") return ecPublicKey(parameters, point);
  return ecPrivateKey(parameters, privateMaterial<Bytes>(key), point);
}

/** Runs `-check`, or else `-pubcheck`, and returns OpenSSL's line for a pass. */
async function check(key: Key, pair: boolean): Promise<string> {
  if (key.kind === "parameters" && pair) {
    await checkParameters(key).catch(invalid("Parameters are"));
    return "Parameters are valid\n";
  }
  await (pair ? checkKey(privateKeyOf(key)) : checkPublicKey(publicKeyOf(key)))
    .catch(invalid("Key is"));
  return "Key is valid\n";
}

function invalid(subject: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof SealkitError) || error.code !== "INVALID_KEY") throw error;
    throw new RefusalError(`${subject} invalid: ${error.message}`);
  };
}

export async function run(args: string[]): Promise<void> {
  const { flags } = parseKeyFlags(PKEY, args);
  choiceOf("inform", flags.inform, ["pem", "der"]);
  const pointForm = choiceOf("ec_conv_form", flags.ec_conv_form, ["compressed", "uncompressed"]);
  const encoding = choiceOf("ec_param_enc", flags.ec_param_enc, ["named_curve", "explicit"]);
  const publicOnly = flags.pubin || flags.pubout;
  const showsText = flags.text || flags.text_pub;
  const output = keyOutput(flags, flags.passout, { secret: !publicOnly, text: showsText });
  if (output.encrypted && flags.traditional) {
    throw new UsageError("-traditional does not go with encryption, which needs PKCS#8");
  }

  const read = await readKey(flags.in, flags.passin);
  if (read.kind === "public" && !publicOnly && !flags.noout) {
    throw new RefusalError("a private key is needed, but the input is a public key", [
      "-pubin reads a public key.",
    ]);
  }
  const key = reshape(flags.pubin ? publicKeyOf(read) : read, pointForm, encoding);
  const written = publicOnly ? publicKeyOf(key) : key;
  const binary = output.file.binary && !flags.noout;
  const file = { ...output.file, binary, secret: written.kind === "private" };
  await checkOutput(flags.out, file);

  const verdict = flags.check || flags.pubcheck
    ? await check(key, flags.check && !flags.pubin)
    : "";
  const text = showsText ? await keyText(flags.text_pub ? publicKeyOf(key) : written) : "";
  if (flags.noout) return await writeOutput(flags.out, verdict + text, file);
  // As in OpenSSL, a file that is named for both passphrases has the new one on its second line.
  const line = flags.passout === flags.passin ? 1 : 0;
  const passphrase = output.encrypted
    ? await newPassphrase("passout", flags.passout, line)
    : undefined;
  const traditional = flags.traditional && written.kind === "private";
  const encoded = await encodeKey(written, { ...output.options, passphrase, traditional }, text);
  // PEM may have text before it, but DER would be spoiled by it.
  await writeOutput(flags.out, concatBytes(utf8(binary ? "" : verdict), encoded), file);
}

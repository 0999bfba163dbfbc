// The `scrypt` stanza, for a passphrase.
import { type Bytes, joinBytes, randomBytes, utf8, wipe } from "../../../internal/bytes.ts";
import { SealkitError } from "../../../internal/errors.ts";
import { scrypt } from "../../../kdf/scrypt.ts";
import { type AgeStanza, encodeField, malformedHeader } from "../header.ts";
import { checkedArgument, HIGHEST_WORK_FACTOR, openBody, sealBody } from "./common.ts";

const SALT_LENGTH = 16;

async function stretch(
  text: string,
  salt: Bytes,
  workFactor: number,
  signal: AbortSignal,
): Promise<Bytes> {
  // Unlike the sealed format, age does not normalise the text.
  const password = utf8(text);
  return await scrypt({
    password,
    salt: joinBytes([utf8("age-encryption.org/v1/scrypt"), salt]),
    N: 2 ** workFactor,
    r: 8,
    p: 1,
    length: 32,
    // The work factor has been limited already.
    maxMemory: Number.MAX_SAFE_INTEGER,
    signal,
  }).finally(() => wipe(password));
}

/** Makes an `scrypt` stanza. */
export async function wrapScrypt(
  text: string,
  fileKey: Bytes,
  workFactor: number,
  signal: AbortSignal,
): Promise<AgeStanza> {
  const salt = randomBytes(SALT_LENGTH);
  const body = await sealBody(await stretch(text, salt, workFactor, signal), fileKey);
  return { type: "scrypt", args: [encodeField(salt), String(workFactor)], body };
}

/** The file key in an `scrypt` stanza, if `text` is its passphrase. `option` has set the limit. */
export async function unwrapScrypt(
  text: string,
  stanza: AgeStanza,
  limit: { workFactor: number; option: string },
  signal: AbortSignal,
): Promise<Bytes | undefined> {
  const salt = checkedArgument(stanza, { count: 2, length: SALT_LENGTH });
  if (!/^[1-9][0-9]*$/.test(stanza.args[1])) {
    throw malformedHeader("the scrypt work factor is not a positive decimal number");
  }
  const workFactor = Number(stanza.args[1]);
  if (workFactor > limit.workFactor) {
    const advice = workFactor > HIGHEST_WORK_FACTOR
      ? `no setting allows more than ${HIGHEST_WORK_FACTOR}`
      : `raise ${limit.option} if you trust the file`;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `the file asks for an scrypt work factor of ${workFactor}, past the limit of ` +
        `${limit.workFactor}; ${advice}`,
    );
  }
  return await openBody(await stretch(text, salt, workFactor, signal), stanza);
}

import { SealkitError } from "../../internal/errors.ts";

/** An access key of a store. */
export interface S3Credentials {
  /** The key's name. */
  readonly accessKeyId: string;
  /** The secret, which signs requests and is never sent. */
  readonly secretAccessKey: string;
  /** The token that comes with temporary credentials. */
  readonly sessionToken?: string;
  /** When temporary credentials end. Until shortly before, their function is not asked again. */
  readonly expiration?: Date;
}

/** Credentials, or a function that gives the current ones, such as a provider of the AWS SDK. */
export type CredentialsInput = S3Credentials | (() => S3Credentials | Promise<S3Credentials>);

/** Milliseconds before their end at which credentials are renewed. */
const MARGIN = 300_000;

/** Checks and copies. `Headers` would refuse a bad value too, but quotes it. */
function checkCredentials(value: unknown): S3Credentials {
  const { accessKeyId, secretAccessKey, sessionToken, expiration } = Object(value) as S3Credentials;
  const given = { accessKeyId, secretAccessKey, ...sessionToken ? { sessionToken } : {} };
  for (const [name, text] of Object.entries(given)) {
    const allowed = name === "secretAccessKey" ? /^\P{Cc}+$/u : /^[!-~]+$/;
    if (typeof text === "string" && allowed.test(text)) continue;
    throw new SealkitError(
      "INVALID_ARGUMENT",
      text && typeof text === "string"
        ? `the credentials' ${name} has a space, a line end or another character that cannot be sent`
        : `the credentials have no ${name}: give { accessKeyId, secretAccessKey }, or a function`,
    );
  }
  return { ...given, expiration };
}

/** Keeps the credentials of one client. */
export class CredentialCache {
  readonly #ask: (() => unknown) | undefined;
  #known: S3Credentials | undefined;

  constructor(input: CredentialsInput | undefined) {
    if (typeof input === "function") this.#ask = input;
    else this.#known = checkCredentials(input);
  }

  /** The credentials for the next request. */
  async get(): Promise<S3Credentials> {
    const ask = this.#ask;
    if (!ask || Number(this.#known?.expiration) > Date.now() + MARGIN) return this.#known!;
    return this.#known = checkCredentials(await ask());
  }

  /** Drops credentials that the store called expired. Returns whether there can be others. */
  expire(): boolean {
    if (this.#ask) this.#known = undefined;
    return this.#ask !== undefined;
  }
}

// Where a bucket is and who asks for it, as AWS's own tools find that out. No service is asked.
import { SealkitError } from "../internal/errors.ts";
import { decodeText } from "../internal/text.ts";
import type { S3Options } from "../s3/store/client.ts";
import type { S3Credentials } from "../s3/store/credentials.ts";
import { errorCode } from "./failures.ts";
import { withInput } from "./input.ts";

const MAX_FILE = 2 ** 22;

type Section = Map<string, string>;

function env(name: string): string | undefined {
  const { Deno, process } = globalThis as {
    Deno?: { env: { get(name: string): string | undefined } };
    process?: { env: Record<string, string | undefined> };
  };
  return (Deno ? Deno.env.get(name) : process?.env[name]) || undefined;
}

/** The sections of an INI file. A setting that is indented below `s3 =` is called `s3.NAME`. */
function parseIni(text: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  let section: Section = new Map();
  let parent: string | undefined;
  for (const line of text.split(/\r\n?|\n/)) {
    const bare = line.replace(/(^|\s)[#;].*/, "").trim();
    const equals = bare.indexOf("=");
    if (bare.startsWith("[") && bare.includes("]")) {
      const name = bare.slice(1, bare.indexOf("]")).trim().replace(/\s+/, " ").replace(/["']/g, "");
      sections.set(name, section = sections.get(name) ?? new Map());
      parent = undefined;
    } else if (equals > 0) {
      const [name, value] = [
        bare.slice(0, equals).trim().toLowerCase(),
        bare.slice(equals + 1).trim(),
      ];
      const nested = parent !== undefined && /^\s/.test(line);
      if (!nested) parent = value === "" ? name : undefined;
      if (value !== "") section.set(nested ? `${parent}.${name}` : name, value);
    }
  }
  return sections;
}

async function readIni(variable: string, name: string): Promise<Map<string, Section>> {
  const home = env("HOME") ?? env("USERPROFILE");
  const path = env(variable)?.replace(/^~(?=[\\/])/, () => home ?? "~") ??
    (home && `${home}/.aws/${name}`);
  try {
    const bytes = path && await withInput(path, (input) => input.peek(MAX_FILE));
    return parseIni(bytes ? decodeText(bytes, path) : "");
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error)!)) return new Map();
    throw error;
  }
}

/** The settings of the chosen profile, and of the services section that it names. */
async function readProfile(): Promise<{ name: string; settings: Section }> {
  const chosen = env("AWS_PROFILE") ?? env("AWS_DEFAULT_PROFILE");
  const name = chosen ?? "default";
  const config = await readIni("AWS_CONFIG_FILE", "config");
  const parts = [
    name === "default" ? config.get(name) : undefined,
    config.get(`profile ${name}`),
    (await readIni("AWS_SHARED_CREDENTIALS_FILE", "credentials")).get(name),
  ].filter((part) => part !== undefined);
  if (chosen && parts.length === 0) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `AWS_PROFILE is "${name}", which AWS's files do not have`,
    );
  }
  const settings = new Map(parts.flatMap((part) => [...part]));
  const endpoint = config.get(`services ${settings.get("services")}`)?.get("s3.endpoint_url");
  if (endpoint) settings.set("endpoint_url", endpoint);
  return { name, settings };
}

function credentialsIn(
  get: (name: string) => string | undefined,
  where: string,
): S3Credentials | void {
  const [accessKeyId, secretAccessKey] = [get("aws_access_key_id"), get("aws_secret_access_key")];
  if (accessKeyId && secretAccessKey) {
    return { accessKeyId, secretAccessKey, sessionToken: get("aws_session_token") };
  }
  if (!accessKeyId && !secretAccessKey) return;
  const missing = accessKeyId ? "AWS_SECRET_ACCESS_KEY" : "AWS_ACCESS_KEY_ID";
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${where} has half of an access key: ${missing} is missing`,
  );
}

/**
 * The options for `s3Object`, or for the `s3` of a tree, from `AWS_ENDPOINT_URL`, `AWS_REGION`,
 * `AWS_ACCESS_KEY_ID`, `AWS_SECRET_ACCESS_KEY` and `AWS_SESSION_TOKEN`, and for what those leave open
 * from AWS's shared config and credentials files, under `AWS_PROFILE`.
 */
export async function s3Settings(): Promise<S3Options> {
  let endpoint = env("AWS_ENDPOINT_URL_S3") ?? env("AWS_ENDPOINT_URL");
  let region = env("AWS_REGION") ?? env("AWS_DEFAULT_REGION");
  let credentials = credentialsIn((name) => env(name.toUpperCase()), "the environment");
  if (endpoint && region && credentials) return { endpoint, region, credentials };
  const { name, settings } = await readProfile();
  endpoint ??= settings.get("endpoint_url");
  region ??= settings.get("region");
  // The key beside a role is the one that assumes it, and is not meant for the bucket.
  const indirect = [...settings.keys()].some((it) =>
    /^(role_arn|sso_|credential_process)/.test(it)
  );
  if (!settings.has("role_arn")) {
    credentials ??= credentialsIn((it) => settings.get(it), `the profile "${name}"`);
  }
  if (credentials) return { endpoint, region, credentials };
  throw new SealkitError(
    "INVALID_ARGUMENT",
    indirect
      ? `the profile "${name}" gets its credentials from a service or a program, which sealkit does ` +
        'not ask; run eval "$(aws configure export-credentials --format env)" first'
      : "no credentials for the bucket: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE",
  );
}

import { SealkitError } from "./errors.ts";
import { type Runtime, runtime } from "./runtime.ts";

/** Who does the arithmetic: the runtime's WebCrypto, its Node crypto module, or noble's JavaScript. */
export type Provider = "webcrypto" | "node" | "noble";

/** The rows of the provider table. */
export type Workload =
  | "aes-gcm"
  | "aes-gcm stream"
  | "chacha20-poly1305"
  | "chacha20-poly1305 stream"
  | "aes-gcm-siv"
  | "hmac"
  | "hkdf"
  | "pbkdf2"
  | "scrypt"
  | "argon2"
  | "rsa"
  | "dsa"
  | "dh"
  | "ec"
  | "ecx";

type Order = readonly Provider[];

const NODE_FIRST: Order = ["node", "webcrypto", "noble"];
const WEBCRYPTO_FIRST: Order = ["webcrypto", "node", "noble"];
const NOBLE_FIRST: Order = ["noble", "node", "webcrypto"];

/**
 * The order in which providers are tried, where it differs from the default: `node` first on Deno,
 * Bun and Node, and `webcrypto` first elsewhere. `npm run bench` shows the figures behind each row.
 * noble's AES uses lookup tables, so it never leads for AES-GCM.
 */
const TABLE: Partial<Record<Workload, Partial<Record<Runtime, Order>>>> = {
  "aes-gcm stream": { deno: WEBCRYPTO_FIRST },
  "chacha20-poly1305 stream": { deno: WEBCRYPTO_FIRST },
  "hmac": { web: NOBLE_FIRST },
  "hkdf": { web: NOBLE_FIRST },
  "pbkdf2": { deno: WEBCRYPTO_FIRST },
};

/** Checks a caller's `provider` option. */
export function checkProvider(value: unknown): Provider | undefined {
  if (value === undefined || NODE_FIRST.includes(value as Provider)) return value as Provider;
  throw new SealkitError("INVALID_ARGUMENT", 'provider must be "webcrypto", "node" or "noble"');
}

/** The providers to try for `workload`, best first; only `pinned`, if the caller named one. */
export function providerOrder(workload: Workload, pinned?: Provider): Order {
  if (checkProvider(pinned)) return [pinned as Provider];
  const here = runtime();
  return TABLE[workload]?.[here] ?? (here === "web" ? WEBCRYPTO_FIRST : NODE_FIRST);
}

const verdicts = /* @__PURE__ */ new Map<string, Promise<boolean> | boolean>();

/**
 * Whether the native path called `name` works here. `check` compares it with a known answer, and
 * runs on first use only; a throw counts as a failure.
 */
export function passesSelfTest(
  name: string,
  check: () => boolean | Promise<boolean>,
): boolean | Promise<boolean> {
  let verdict = verdicts.get(name);
  if (verdict === undefined) {
    verdict = (async () => await check())().catch(() => false).then((passed) => {
      // Keep the value, not the promise: workerd ties a promise to the request that made it.
      verdicts.set(name, passed);
      return passed;
    });
    verdicts.set(name, verdict);
  }
  return verdict;
}

import { SealkitError } from "./errors.ts";
import { type Runtime, runtime } from "./runtime.ts";

/**
 * Who does the arithmetic: the runtime's WebCrypto, its Node crypto module, or noble's JavaScript.
 * Two more serve a few algorithms: `ffi` is the system's OpenSSL, for AES-GCM and the ChaCha ciphers
 * on Deno under Linux with `--allow-ffi`, and `wasm` is Argon2 in WebAssembly.
 */
export type Provider = "webcrypto" | "node" | "noble" | "ffi" | "wasm";

/** The providers that any workload may have. */
type General = Exclude<Provider, "ffi" | "wasm">;

/** The rows of the provider table that name only the general providers. */
type GeneralWorkload =
  | "hmac"
  | "hkdf"
  | "pbkdf2"
  | "scrypt"
  | "rsa"
  | "dsa"
  | "dh"
  | "ec"
  | "ecx"
  | "post-quantum";

/** The rows of the provider table. */
export type Workload =
  | GeneralWorkload
  | "aes-gcm"
  | "aes-gcm stream"
  | "chacha20-poly1305"
  | "chacha20-poly1305 stream"
  | "aes-gcm-siv"
  | "argon2";

type Order = readonly Provider[];

const NODE_FIRST: Order = ["node", "webcrypto", "noble"];
const WEBCRYPTO_FIRST: Order = ["webcrypto", "node", "noble"];
const NOBLE_FIRST: Order = ["noble", "node", "webcrypto"];
const WASM_FIRST: Order = ["wasm", "node", "webcrypto", "noble"];
const NODE_THEN_WASM: Order = ["node", "wasm", "webcrypto", "noble"];
const FFI_THEN_NODE: Order = ["ffi", "node", "webcrypto", "noble"];
const FFI_THEN_WEBCRYPTO: Order = ["ffi", "webcrypto", "node", "noble"];

/**
 * The order in which providers are tried, where it differs from the default: `node` first on Deno,
 * Bun and Node, and `webcrypto` first elsewhere. `npm run bench` shows the figures behind each row.
 * noble's AES uses lookup tables, so it never leads for AES-GCM.
 */
const TABLE: Partial<Record<Workload, Partial<Record<Runtime, Order>>>> = {
  "aes-gcm": { deno: FFI_THEN_NODE },
  "aes-gcm stream": { deno: FFI_THEN_WEBCRYPTO },
  "chacha20-poly1305": { deno: FFI_THEN_NODE },
  "chacha20-poly1305 stream": { deno: FFI_THEN_WEBCRYPTO },
  "hmac": { web: NOBLE_FIRST },
  "hkdf": { web: NOBLE_FIRST },
  "pbkdf2": { deno: WEBCRYPTO_FIRST },
  "argon2": { deno: WASM_FIRST, bun: NODE_THEN_WASM, node: NODE_THEN_WASM, web: WASM_FIRST },
};

/** Checks a caller's `provider` option. */
export function checkProvider(value: unknown): Provider | undefined {
  if (value === undefined || value === "wasm" || FFI_THEN_NODE.includes(value as Provider)) {
    return value as Provider;
  }
  throw new SealkitError(
    "INVALID_ARGUMENT",
    'provider must be "webcrypto", "node", "noble", "ffi" or "wasm"',
  );
}

/** The providers to try for `workload`, best first; only `pinned`, if the caller named one. */
export function providerOrder(workload: GeneralWorkload, pinned?: Provider): readonly General[];
export function providerOrder(workload: Workload, pinned?: Provider): Order;
export function providerOrder(workload: Workload, pinned?: Provider): Order {
  if (checkProvider(pinned) && NODE_FIRST.includes(pinned!)) return [pinned!];
  const here = runtime();
  const order = TABLE[workload]?.[here] ?? (here === "web" ? WEBCRYPTO_FIRST : NODE_FIRST);
  if (!pinned) return order;
  if (order.includes(pinned)) return [pinned];
  throw new SealkitError("UNSUPPORTED", `the ${pinned} provider has no ${workload} here`);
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

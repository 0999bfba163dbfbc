import { type Bytes, equalBytes, isBytes, joinBytes, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { type MaybePromise, then } from "../internal/promises.ts";
import {
  passesSelfTest,
  type Provider,
  providerOrder,
  type Workload,
} from "../internal/providers.ts";
import { runtime, subtle } from "../internal/runtime.ts";

/** Every cipher here has a full tag of this many bytes. */
export const TAG_LENGTH = 16;

/**
 * A key in one provider's hands. Arguments are not checked, and are not read after the call
 * returns, even where the result is a promise.
 *
 * `into` is an array of exactly the output's length, apart from the input or starting where it
 * does. A provider that `writesInto` returns that very array, and zeroes it if the tag is wrong;
 * the others ignore it.
 */
export interface Operations {
  readonly writesInto?: boolean;
  /** The ciphertext and full tag, in one or two pieces. Pass one to `ownBytes` to hand it out. */
  seal(nonce: Bytes, plaintext: Bytes, ad: Bytes, into?: Bytes): MaybePromise<Uint8Array[]>;
  /** The plaintext, or `undefined` if the tag is wrong. `sealed` holds at least the tag. */
  open(nonce: Bytes, sealed: Bytes, ad: Bytes, into?: Bytes): MaybePromise<Bytes | undefined>;
}

/** Binds a key, which stays unchanged for as long as the result is used. */
export type Backend = (key: Bytes) => MaybePromise<Operations>;

/** One cipher and the providers that may have it. */
export interface Primitive {
  readonly name: string;
  readonly keyLength: number;
  readonly nonceLength: number;
  readonly workload: Workload;
  readonly backends: Readonly<Partial<Record<Provider, Backend>>>;
  /**
   * For native paths, in hex: 4 bytes sealed with 4 bytes of associated data, where those, the key
   * and the nonce all count up from 0.
   */
  readonly knownAnswer?: string;
}

/** A prepared key. After `dispose`, its operations throw `INVALID_KEY`. */
export interface Cipher extends Operations {
  readonly provider: Provider;
  readonly writesInto: boolean;
  dispose(): void;
}

async function selfTest(primitive: Primitive, backend: Backend): Promise<boolean> {
  const count = (length: number): Bytes => Uint8Array.from({ length }, (_, i) => i);
  const expected = Uint8Array.from(
    primitive.knownAnswer?.match(/../g) ?? [],
    (pair) => parseInt(pair, 16),
  );
  const nonce = count(primitive.nonceLength);
  const data = count(4);
  const operations = await backend(count(primitive.keyLength));
  const sealed = joinBytes(await operations.seal(nonce, data, data));
  const opened = await operations.open(nonce, expected, data);
  if (!equalBytes(sealed, expected) || !opened || !equalBytes(opened, data)) return false;
  sealed[sealed.length - 1] ^= 1;
  return await operations.open(nonce, sealed, data) === undefined;
}

/** The first provider of the table's `workload` row, or the `pinned` one, that works here. */
export async function chooseProvider(
  primitive: Primitive,
  pinned?: Provider,
  workload: Workload = primitive.workload,
): Promise<Provider> {
  const { name, backends } = primitive;
  for (const provider of providerOrder(workload, pinned)) {
    const backend = backends[provider];
    if (!backend) continue;
    if (provider === "noble") return provider;
    // A page on plain HTTP is told so, instead of sliding onto table-based AES.
    if (provider === "webcrypto" && (pinned || runtime() === "web")) subtle();
    if (await passesSelfTest(`${provider} ${name}`, () => selfTest(primitive, backend))) {
      return provider;
    }
  }
  throw new SealkitError(
    "UNSUPPORTED",
    `the ${pinned ?? "default"} provider has no working ${name} here`,
  );
}

/** Lets only `length` bytes out of a provider, so that a slip in one is an error and not data. */
function checkOutput<T extends readonly Uint8Array[]>(pieces: T, length: number): T {
  let total = 0;
  for (let i = 0; i < pieces?.length; i++) total += isBytes(pieces[i]) ? pieces[i].length : NaN;
  if (total === length) return pieces;
  throw new SealkitError("UNSUPPORTED", "this runtime's cipher did not return the bytes it should");
}

/** Binds `key` with a provider from {@linkcode chooseProvider}. `dispose` wipes that very array. */
export function bindCipher(
  primitive: Primitive,
  key: Bytes,
  provider: Provider,
): MaybePromise<Cipher> {
  return then(primitive.backends[provider]!(key), (bound: Operations | undefined): Cipher => {
    // Without this guard, a late call would encrypt under the wiped, all-zero key.
    const live = (): Operations => {
      if (bound) return bound;
      throw new SealkitError("INVALID_KEY", "the key has been disposed of");
    };
    return {
      provider,
      writesInto: live().writesInto === true,
      seal(nonce, plaintext, ad, into): MaybePromise<Uint8Array[]> {
        const length = plaintext.length + TAG_LENGTH;
        return then(live().seal(nonce, plaintext, ad, into), (out) => checkOutput(out, length));
      },
      open(nonce, sealed, ad, into): MaybePromise<Bytes | undefined> {
        const length = sealed.length - TAG_LENGTH;
        return then(
          live().open(nonce, sealed, ad, into),
          (out) => out === undefined ? out : checkOutput([out], length)[0],
        );
      },
      dispose(): void {
        bound = undefined;
        wipe(key);
      },
    };
  });
}

/** Chooses a provider and binds `key` itself, which a failure or `dispose` wipes. */
export async function adoptKey(
  primitive: Primitive,
  key: Bytes,
  pinned?: Provider,
  workload?: Workload,
): Promise<Cipher> {
  try {
    return await bindCipher(primitive, key, await chooseProvider(primitive, pinned, workload));
  } catch (error) {
    wipe(key);
    throw error;
  }
}

/** {@linkcode adoptKey} for a copy of `key`, taken before this returns. */
export function prepareCipher(
  primitive: Primitive,
  key: Uint8Array,
  pinned?: Provider,
  workload?: Workload,
): Promise<Cipher> {
  return adoptKey(primitive, new Uint8Array(key), pinned, workload);
}

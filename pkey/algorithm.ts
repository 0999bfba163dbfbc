// Each key type on its own. generateKey, importKey and exportKey know every type by name, and so put
// them all in a bundle; a program that uses these objects instead carries only the types it names.
import { copyBytes, isBytes, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { isPending, type MaybePromise, then } from "../internal/promises.ts";
import { generateOnce, keyJob, keyJobFrom, parameterJob } from "./context.ts";
import type { Codec } from "./encoding/forms.ts";
import type {
  ExportedKey,
  ExportKeyOptions,
  ImportedKey,
  ImportKeyOptions,
  KeySource,
} from "./encoding/options.ts";
import {
  type AnyKey,
  isKey,
  type KeyParameters,
  type KeyTypeName,
  type MacTypeName,
} from "./key.ts";
import { lazy } from "./lazy.ts";
import type { GeneratedKey, GenerateOptions } from "./signatures.ts";

/**
 * One key type, with the calls that would otherwise bring every type into a bundle. Operations and
 * checks need no such care.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ed25519, sign, verify } from "sealkit/pkey/ed25519";
 *
 * const key = await ed25519.generateKey();
 * const publicKey = await ed25519.importKey(await ed25519.exportKey(key), { private: false });
 * const data = new TextEncoder().encode("release 1.4");
 * assert.ok(await verify(publicKey, await sign(key, data), data));
 * ```
 */
export interface KeyAlgorithm<T extends KeyTypeName | MacTypeName> {
  /** The name of the key type. */
  readonly name: T;
  /** `generateKey` for this type. */
  generateKey(options?: GenerateOptions<T, "key">): Promise<GeneratedKey<T>>;
  /** `generateKey` from parameters of this type, or like a key of it. */
  generateKey(
    parameters: AnyKey<T>,
    options?: GenerateOptions<T, "keyFromParameters">,
  ): Promise<GeneratedKey<T>>;
  /** `generateParameters` for this type. */
  generateParameters(
    options?: GenerateOptions<T, "parameters">,
  ): Promise<KeyParameters<T & KeyTypeName>>;
  /** `importKey` for this type. A key of another type is `UNSUPPORTED`. */
  importKey<const O extends Omit<ImportKeyOptions, "type"> = Record<never, never>>(
    source: KeySource,
    options?: O,
  ): Promise<ImportedKey<O & { type: T }>>;
  /** `exportKey` for this type. A key of another type is `UNSUPPORTED`. */
  exportKey<const O extends ExportKeyOptions = { format: "pem" }>(
    key: AnyKey,
    options?: O,
  ): Promise<ExportedKey<O>>;
}

const reading = /* @__PURE__ */ lazy(() => import("./encoding/import_key.ts"));
const writing = /* @__PURE__ */ lazy(() => import("./encoding/export_key.ts"));

/** Calls `use` once `module` is there. The caller may change their arguments meanwhile. */
async function withModule<M, A extends unknown[], R>(
  module: MaybePromise<M>,
  args: A,
  use: (module: M, ...args: A) => Promise<R>,
): Promise<R> {
  if (!isPending(module)) return await use(module, ...args);
  const copies: Uint8Array[] = [];
  const copy = (value: unknown, depth: number): unknown => {
    if (isBytes(value)) return copies[copies.push(copyBytes(value, "the key")) - 1];
    if (!depth || !value || Object.getPrototypeOf(value) !== Object.prototype) return value;
    return Object.fromEntries(Object.entries(value).map(([name, it]) => [name, copy(it, 0)]));
  };
  const taken = args.map((value) => copy(value, 1)) as A;
  return await use(await module, ...taken).finally(() => wipe(...copies));
}

/** The type of `codec` on its own. */
export function algorithm<T extends KeyTypeName | MacTypeName>(codec: Codec): KeyAlgorithm<T> {
  return algorithmOf(codec.type, () => codec);
}

/** The same with a codec that may be loaded on demand, when a key is first read or written. */
export function algorithmOf<T extends KeyTypeName | MacTypeName>(
  type: Codec["type"],
  codec: () => MaybePromise<Codec>,
): KeyAlgorithm<T> {
  const { name } = type;
  const withCodec = <M>(module: MaybePromise<M>): MaybePromise<readonly [M, Codec[]]> =>
    then(module, (ready) => then(codec(), (it) => [ready, [it]] as readonly [M, Codec[]]));
  return Object.freeze({
    name,
    async generateKey(first?: object, second?: object): Promise<unknown> {
      if (!isKey(first)) return await generateOnce(keyJob(type), first);
      if (first.type === name) return await generateOnce(keyJobFrom(first), second);
      throw new SealkitError("INVALID_KEY", `the parameters' type is ${first.type}, not ${name}`);
    },
    generateParameters: async (options?: object) => await generateOnce(parameterJob(type), options),
    importKey: (source: KeySource, options?: ImportKeyOptions) =>
      withModule(
        withCodec(reading()),
        [source, options?.format ? { type: name, ...options } : options] as const,
        ([{ importKeyWith }, codecs], source, options) => importKeyWith(codecs, source, options),
      ),
    exportKey: (key: AnyKey, options?: ExportKeyOptions) =>
      withModule(
        withCodec(writing()),
        [options],
        ([{ exportKeyWith }, codecs], options) => exportKeyWith(codecs, key, options),
      ),
  }) as KeyAlgorithm<T>;
}

/** The same for one of a family's codecs. A bundler drops this call, but never `codecs[index]`. */
export function algorithmAt<T extends KeyTypeName>(
  codecs: readonly Codec[],
  index: number,
): KeyAlgorithm<T> {
  return algorithm(codecs[index]);
}

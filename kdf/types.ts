// The public face of the registry.
import type { Provider } from "../internal/providers.ts";
import type { KdfTaskOptions } from "./definition.ts";

/** The value of a parameter. A string given for bytes is taken as UTF-8, without normalisation. */
export type KdfValue = Uint8Array | string | number | boolean;

/** Parameters by name: that of the typed function's option, or OpenSSL's. */
export type KdfParams = Readonly<Record<string, KdfValue | undefined>>;

/** What {@linkcode KdfContext.derive} takes: parameters, and a way to stop or follow the work. */
export type KdfDeriveParams =
  & KdfTaskOptions
  & Readonly<Record<string, KdfValue | KdfTaskOptions[keyof KdfTaskOptions]>>;

/** Describes one parameter of a KDF. */
export interface KdfParamDescriptor {
  /** Its name, which is also the option of the typed function. */
  readonly name: string;
  /** The kind of value. */
  readonly type: "bytes" | "integer" | "boolean" | "string";
  /** What it means, in a line. */
  readonly description: string;
  /** OpenSSL's names for it. Those of bytes and numbers also work with `hex` in front. */
  readonly controls: readonly string[];
  /** Its value in a new context, if it has one. `""` stands for no bytes. */
  readonly default?: string | number | boolean;
  /** The only values that it takes, if there is such a list. */
  readonly choices?: readonly (string | number)[];
  /** Whether every derivation needs it to be set. */
  readonly required: boolean;
  /** Whether it is a secret, which cannot be read back. */
  readonly secret: boolean;
  /** Whether {@linkcode KdfContext.setString} adds to it instead of replacing it. */
  readonly appends: boolean;
}

/** Says how to treat the names of parameters. */
export interface KdfContextOptions {
  /** Skips a parameter that the KDF does not have, as OpenSSL does, instead of failing. */
  ignoreUnknown?: boolean;
}

/** Says which implementation of a KDF is wanted. */
export interface KdfLookupOptions {
  /** Pins the provider. By default, the fastest one that the runtime has is used. */
  provider?: Provider;
}

/** A key derivation function, found by name. */
export interface Kdf {
  /** OpenSSL's name for it. */
  readonly name: string;
  /** That name, its aliases, and its object identifier if it has one. */
  readonly names: readonly string[];
  /** What it is, in a line. */
  readonly description: string;
  /** The provider that was asked for, or else the first that a derivation tries. */
  readonly provider: Provider;
  /** The parameters that a context accepts. */
  readonly settableParams: readonly KdfParamDescriptor[];
  /** What a context gives back: `size`, and every parameter that is not a secret. */
  readonly gettableParams: readonly KdfParamDescriptor[];
  /** Whether `name` is one of its names, in any letter case. */
  is(name: string): boolean;
  /** Makes a context in which every parameter has its default. */
  createContext(options?: KdfContextOptions): KdfContext;
}

/** Holds the parameters of a KDF, and derives from them any number of times. */
export interface KdfContext extends Disposable {
  /** The KDF that made it. */
  readonly kdf: Kdf;
  /** The provider of the last derivation; before one, the first that will be tried. */
  readonly provider: Provider;
  /** The only length that `derive` accepts with these parameters, or `Infinity` if it is not fixed. */
  readonly outputSize: number;
  /** Copies `params` in, replacing earlier values. If one is refused, none is set. */
  set(params: KdfParams, options?: KdfContextOptions): void;
  /** Sets a parameter from text, as `openssl kdf -kdfopt name:value` does. */
  setString(name: string, value: string, options?: KdfContextOptions): void;
  /** Reads a parameter, which is `undefined` if unset. Asking for a secret is `UNSUPPORTED`. */
  get(name: string): Uint8Array<ArrayBuffer> | string | number | boolean | undefined;
  /** Sets `params`, which stay set, then derives. Later changes do not affect this call. */
  derive(length: number, params?: KdfDeriveParams): Promise<Uint8Array<ArrayBuffer>>;
  /** Makes an independent context with the same parameters. */
  clone(): KdfContext;
  /** Wipes the parameters, and restores their defaults. */
  reset(): void;
  /** Wipes the parameters. Any later use is `INVALID_KEY`. */
  dispose(): void;
}

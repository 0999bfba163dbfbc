// What a key file is cut into.
import type { Bytes } from "../internal/bytes.ts";
import type { Found } from "../pkey/encoding/find_key.ts";

/** A key that has yet to be read. */
export interface KeyEntry {
  find(): Found;
  /** Whether it is from a list made for another purpose, so that a warning can stand for it. */
  readonly optional?: boolean;
  readonly certificate?: boolean;
  /** Why it is not to be sealed to, if its list says so. */
  readonly restriction?: string;
}

/** A key, an age file of keys, base64 that holds keys, or a line that should have been a key. */
export type Content =
  | KeyEntry
  | { readonly armor: string | Bytes }
  | { readonly inner: string }
  | { readonly stray: string };

/** Content, and its line in a text file. */
export type Entry = Content & { readonly line?: number };

/** A stretch of text, and what it holds. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly entry?: Content;
}

import type { Input } from "../../file/input.ts";
import type { ByteSource } from "../../stream/engine/byte_source.ts";

/** The data of a command. */
export interface Data {
  readonly input: Input;
  /** The same bytes at any offset, which `flag` needs. */
  source(flag: string): ByteSource;
}

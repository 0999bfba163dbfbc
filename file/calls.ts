// What the file calls share.
import type { FileFormat } from "./detect.ts";

/** What a file call has done. */
export interface FileResult {
  /** The format of the sealed side. */
  readonly format: FileFormat;
  /** The plaintext's length in bytes. */
  readonly size: number;
}

/** The option of a call that writes a file. */
export interface OverwriteOption {
  /** Replaces a file that has the output's name. Otherwise that is `ALREADY_EXISTS`. */
  overwrite?: boolean;
}

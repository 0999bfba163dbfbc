import { SealkitError } from "../../internal/errors.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { checkProvider, type Provider } from "../../internal/providers.ts";
import type { StreamProgress } from "../engine/options.ts";

/** Options of everything that opens an age file. */
export interface AgeUnlockOptions {
  /**
   * The highest scrypt work factor to accept from a file, from 1 to 22. The default, 20, takes
   * 1 GiB of memory, and each step doubles that.
   */
  maxWorkFactor?: number;
  /** Stops the work, which then fails with the signal's reason. */
  signal?: AbortSignal;
  /** Runs the cipher on this provider, or fails with `UNSUPPORTED`. By default the fastest. */
  provider?: Provider;
}

/** Options of `AgeOpenStream` and `openAge`. */
export interface AgeOpenOptions extends AgeUnlockOptions {
  /** Called after each chunk. If it throws, the stream fails with that error. */
  onProgress?: (progress: StreamProgress) => void;
}

/** Options of `AgeSealStream` and `sealAge`. */
export interface AgeSealOptions extends Omit<AgeOpenOptions, "maxWorkFactor"> {
  /** Writes ASCII armor, which is about 35% longer and has no random access. */
  armor?: boolean;
  /**
   * The plaintext's length, for `sealedSize` and `onProgress`. It is not stored. Input of another
   * length fails with `SIZE_MISMATCH`.
   */
  size?: number;
  /** For a passphrase: scrypt's N as a power of two, from 1 to 22. The default, 18, takes 256 MiB. */
  workFactor?: number;
}

/** The sealed format's options that age has no place for, each with the reason. */
const FOREIGN = {
  context: "cannot be bound to a context",
  cipher: "always use ChaCha20-Poly1305",
  chunkSize: "always have chunks of 64 KiB",
};

/** Checks and copies the options of `where`, which takes `signal`, `provider` and `more`. */
export function checkAgeOptions<T extends AgeOpenOptions | AgeSealOptions>(
  options: T | undefined,
  more: readonly (keyof T & string)[],
  where: string,
): Partial<T> {
  for (const [name, reason] of Object.entries(FOREIGN)) {
    if (!(name in Object(options))) continue;
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `${where} has no option "${name}": age files ${reason}; the sealkit format has it`,
    );
  }
  const known: (keyof T & string)[] = [...more, "signal", "provider"];
  const given = checkOptions(options, known, where);
  checkTaskOptions(given);
  checkProvider(given.provider);
  return Object.fromEntries(known.map((name) => [name, given[name]])) as Partial<T>;
}

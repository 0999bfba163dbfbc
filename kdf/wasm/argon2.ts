// Argon2's reference code in WebAssembly with SIMD. This module is loaded on first use.
import type { Bytes } from "../../internal/bytes.ts";
import { type Argon2Call, callArgon2 } from "./argon2_call.ts";
import { compileArgon2 } from "./argon2_module.ts";
import { inThread } from "./thread.ts";

/** KiB times passes that take less time than starting a worker: some 5 ms. */
const SHORT_WORK = 4096;
/** Bytes of input and output that are hashed in about as long. */
const SHORT_DATA = 2 ** 18;

let compiled: object | undefined;

/** Derives a key, in a worker unless it is quick. Rejects where either kind of code is forbidden. */
export async function argon2InWasm(
  values: Omit<Argon2Call, "module">,
  signal: AbortSignal | undefined,
): Promise<Bytes> {
  compiled ??= await compileArgon2();
  // The caller wipes its password as soon as it is aborted.
  signal?.throwIfAborted();
  const call = { ...values, module: compiled };
  const { memory, passes, password, salt, length } = call;
  const short = memory * passes <= SHORT_WORK &&
    password.length + salt.length + length <= SHORT_DATA;
  return short ? callArgon2(call) : await inThread(callArgon2, call, signal);
}

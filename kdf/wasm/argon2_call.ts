/** One derivation, as plain data that can be sent to a worker. */
export interface Argon2Call {
  module: object;
  password: Uint8Array;
  salt: Uint8Array;
  memory: number;
  passes: number;
  lanes: number;
  version: number;
  /** 0 for Argon2d, 1 for Argon2i and 2 for Argon2id. */
  type: number;
  length: number;
}

interface Exports {
  memory: { buffer: ArrayBuffer };
  _initialize(): void;
  malloc(length: number): number;
  argon2_hash(...numbers: number[]): number;
}

/**
 * Derives in an instance of its own, which is wiped and dropped. A worker is given this function's
 * text, so it may use nothing else of this file, nor define a function that a compiler would name.
 */
export function callArgon2(call: Argon2Call): Uint8Array<ArrayBuffer> {
  const { password, salt, length } = call;
  const wasm = new WebAssembly.Instance(call.module as WebAssembly.Module)
    .exports as unknown as Exports;
  wasm._initialize();
  const size = password.length + salt.length + length;
  const start = size < 2 ** 30 ? wasm.malloc(size) : 0;
  if (start <= 0) throw new RangeError("WebAssembly has no room for the arguments");
  const saltAt = start + password.length;
  const keyAt = saltAt + salt.length;
  let status = -1;
  try {
    new Uint8Array(wasm.memory.buffer).set(password, start);
    new Uint8Array(wasm.memory.buffer).set(salt, saltAt);
    // deno-fmt-ignore
    status = wasm.argon2_hash(
      call.passes, call.memory, call.lanes, start, password.length, saltAt, salt.length,
      keyAt, length, 0, 0, call.type, call.version,
    );
    if (status !== 0) throw new RangeError(`Argon2 in WebAssembly failed with status ${status}`);
    return new Uint8Array(wasm.memory.buffer).slice(keyAt, keyAt + length);
  } finally {
    // The reference code wipes its blocks when it succeeds. The stack lies below the arguments.
    new Uint8Array(wasm.memory.buffer).fill(0, 0, status === 0 ? start + size : undefined);
  }
}

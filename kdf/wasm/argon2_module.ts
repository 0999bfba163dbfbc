// Compiles the binary of @phi-ag/argon2. In the npm package, scripts/build.mjs puts the binary
// itself here, so that a bundler needs no setting for it.

const BINARY = "@phi-ag/argon2/argon2.wasm";

/** The compiled module. Rejects where WebAssembly is forbidden. */
export async function compileArgon2(): Promise<object> {
  let bytes: Uint8Array<ArrayBuffer>;
  try {
    // Only Bun and bundlers know this type of import. The cast hides it from JSR, which refuses it.
    const file = await import("@phi-ag/argon2/argon2.wasm" as string, { with: { type: "bytes" } });
    bytes = file.default;
  } catch {
    // Deno's way needs no permission. It is written as text because other parsers refuse it.
    return await new Function("url", "return import.source(url)")(import.meta.resolve(BINARY));
  }
  return await WebAssembly.compile(bytes);
}

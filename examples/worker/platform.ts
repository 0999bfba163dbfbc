// The parts of the Workers runtime that worker.ts uses. In a project of your own, `wrangler types`
// writes these declarations.

export interface R2Object {
  size: number;
  etag: string;
  httpEtag: string;
  body?: ReadableStream<Uint8Array>;
}

export interface R2Bucket {
  head(key: string): Promise<R2Object | null>;
  get(
    key: string,
    options: { range: { offset: number; length: number }; onlyIf: { etagMatches: string } },
  ): Promise<R2Object | null>;
  put(
    key: string,
    body: ReadableStream<Uint8Array>,
    options: { onlyIf: Headers },
  ): Promise<R2Object | null>;
}

/** Passes bytes through, declares their number to R2 or to HTTP, and fails on any other number. */
export const { FixedLengthStream } = globalThis as unknown as {
  FixedLengthStream: new (length: number) => TransformStream<Uint8Array, Uint8Array>;
};

// Results that may or may not have to be waited for. A promise is known by its `then`: an app may
// have replaced the global Promise, and in a sandbox WebCrypto's promises are another realm's.

/** A result from a provider that may or may not be synchronous. */
export type MaybePromise<T> = T | Promise<T>;

/** Whether `value` is a promise, of any realm or library. */
export function isPending<T>(value: MaybePromise<T>): value is Promise<T> {
  return typeof (value as Promise<T> | undefined)?.then === "function";
}

/** Applies `next` to `value`, at once if it is not a promise. */
export function then<T, U>(
  value: MaybePromise<T>,
  next: (value: T) => MaybePromise<U>,
): MaybePromise<U> {
  return isPending(value) ? value.then(next) : next(value);
}

/** A promise with its settling functions. It may be left unawaited. */
export interface Deferred<T> {
  promise: Promise<T>;
  resolve(value: T | Promise<T>): void;
  reject(reason: unknown): void;
}

/** Makes a {@linkcode Deferred}. */
export function deferred<T>(): Deferred<T> {
  const result = {} as Deferred<T>;
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  result.promise.catch(() => {});
  return result;
}

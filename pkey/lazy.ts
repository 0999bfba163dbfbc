import type { MaybePromise } from "../internal/promises.ts";

/**
 * Loads a module when it is first asked for, so that a page which never takes that path does not
 * download it. The module is kept, not its promise: workerd ties a promise to one request.
 */
export function lazy<M>(load: () => Promise<M>): () => MaybePromise<M> {
  let loaded: M | undefined;
  return () => loaded ?? load().then((module) => loaded = module);
}

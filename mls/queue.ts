/** Runs tasks one at a time, in the order in which they were given. */
export class Queue {
  /** Undefined when idle, because workerd ties a promise to the request that made it. */
  #last: Promise<unknown> | undefined;

  /** Settles as `task` does. A task that fails does not stop the ones after it. */
  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = (this.#last ?? Promise.resolve()).then(task);
    const release = (): void => {
      if (this.#last === settled) this.#last = undefined;
    };
    const settled: Promise<void> = this.#last = result.then(release, release);
    return result;
  }

  /** Calls `task` after those that are waiting, or at once if there are none. */
  afterwards(task: () => void): void {
    if (this.#last) this.run(task);
    else task();
  }
}

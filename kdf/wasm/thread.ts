// Runs one function once in a worker of its own. The worker is made from text, so that a bundler
// has no file to find and Deno no file to ask about.
import { abortable } from "../../internal/pacer.ts";
import { builtinModule, runtime } from "../../internal/runtime.ts";

type Work<T> = (input: T) => Uint8Array<ArrayBuffer>;

interface Thread {
  result: Promise<Uint8Array<ArrayBuffer>>;
  end(): unknown;
}

/** As many as Node's own thread pool has. Each holds its memory while it runs. */
const MAX_THREADS = 4;

let running = 0;
const waiting = /* @__PURE__ */ new Set<() => void>();

/** A worker's answer to its one message. It wipes what it was sent, and keeps no copy. */
const answer = (work: Work<never>, port: string): string =>
  `(input) => {
    try {
      const output = (${work})(input);
      ${port}.postMessage(output, [output.buffer]);
    } catch (error) {
      ${port}.postMessage(String(error));
    } finally {
      for (const value of Object.values(input)) value.fill?.(0);
    }
  }`;

function onNode<T>(work: Work<T>, input: T): Thread {
  const { Worker } = builtinModule("worker_threads") as typeof import("node:worker_threads");
  const source = `const port = require("worker_threads").parentPort;
    port.once("message", ${answer(work, "port")});`;
  // The program's own flags and preloaded modules are not for this worker.
  const worker = new Worker(source, { eval: true, execArgv: [], env: {} });
  const result: Thread["result"] = new Promise((resolve, reject) => {
    worker.on("message", resolve).on("error", reject).on("exit", reject).postMessage(input);
  });
  return { result, end: () => worker.terminate() };
}

function onWeb<T>(work: Work<T>, input: T): Thread {
  const source = `onmessage = (event) => (${answer(work, "self")})(event.data);
    addEventListener("messageerror", () => postMessage("the worker could not read its input"));`;
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  let worker: Worker | undefined;
  const result: Thread["result"] = new Promise((resolve, reject) => {
    worker = new Worker(url, { type: "module" });
    worker.onmessage = (event) => resolve(event.data);
    worker.onerror = worker.onmessageerror = (event: Event) => {
      event.preventDefault(); // Or Deno ends the process.
      reject(new Error("the worker failed"));
    };
    worker.postMessage(input);
  });
  return { result, end: () => (worker?.terminate(), URL.revokeObjectURL(url)) };
}

/** Resolves once fewer than the most threads are running, and counts the caller among them. */
async function takeTurn(signal: AbortSignal | undefined): Promise<void> {
  while (running >= MAX_THREADS) {
    let wake!: () => void;
    const woken = new Promise<void>((resolve) => waiting.add(wake = resolve));
    await abortable(woken, signal).finally(() => waiting.delete(wake));
  }
  running++;
}

/** `work(input)`, off the event loop. The worker and its memory end with the call, or on `signal`. */
export async function inThread<T>(
  work: Work<T>,
  input: T,
  signal: AbortSignal | undefined,
): Promise<Uint8Array<ArrayBuffer>> {
  await takeTurn(signal);
  let thread: Thread | undefined;
  try {
    signal?.throwIfAborted();
    thread = (runtime() === "node" ? onNode : onWeb)(work, input);
    const output = await abortable(thread.result, signal);
    if (!ArrayBuffer.isView(output)) throw new Error(output);
    // In a sandbox, the array that arrives is of another realm.
    const own = new Uint8Array(output);
    output.fill(0);
    return own;
  } finally {
    thread?.end();
    running--;
    for (const wake of waiting) wake();
  }
}

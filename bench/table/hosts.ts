// Where the jobs run. A contender has a process or a page to itself, so that none pays for
// another's garbage.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { deferred } from "../../internal/promises.ts";
import { env, NODE_TYPESCRIPT, root } from "../../scripts/tools.mjs";
import type { Ability } from "./contender.ts";
import type { Request } from "./sampler.ts";

export type Sample = (request: Request) => Promise<number>;

export interface Host {
  title: string;
  has: readonly Ability[];
  /** What runs a JavaScript file, where there are files. */
  command?: readonly string[];
  /** Runs `work` with a way to take samples there, and stops all that it started. */
  visit<T>(work: (sample: Sample) => Promise<T>): Promise<T>;
}

/** `make(name)` for each request's contender, made on first use. */
function perContender<T>(make: (name: string) => T, made = new Map<string, T>()) {
  return ([, name]: Request): T => made.get(name) ?? made.set(name, make(name)).get(name)!;
}

function server(title: string, has: Ability[], command: string[], loader: string[] = []): Host {
  async function visit<T>(work: (sample: Sample) => Promise<T>): Promise<T> {
    const stops: (() => void)[] = [];
    const processOf = perContender((name) => {
      const args = [...command.slice(1), ...loader, "bench/table/worker.ts"];
      const child = spawn(command[0], args, { cwd: root, env, stdio: ["pipe", "pipe", "inherit"] });
      const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
      stops.push(() => child.kill());
      return async (request: Request): Promise<number> => {
        child.stdin.write(`${JSON.stringify(request)}\n`);
        const { done, value } = await lines.next();
        if (done) throw new Error(`${name} stopped on ${title}`);
        return Number(value);
      };
    });
    try {
      return await work((request) => processOf(request)(request));
    } finally {
      for (const stop of stops) stop();
    }
  }
  return { title, has: ["wasm", "node", ...has], command, visit };
}

async function bundled(source: string): Promise<string> {
  const { bundle } = await import("../../tests/interop/hosts/bundle.ts");
  return bundle(`import { sample } from "./bench/table/sampler.ts"; ${source}`, {
    external: ["node:*", "crypto", "module"],
  });
}

async function inChromium<T>(work: (sample: Sample) => Promise<T>): Promise<T> {
  const { withBrowser } = await import("../../tests/interop/hosts/chromium.ts");
  const files = {
    "/": '<!doctype html><script type="module" src="/sampler.js"></script>',
    "/sampler.js": await bundled("globalThis.sample = sample;"),
  };
  return withBrowser(files, (browser, port) => {
    const pageOf = perContender(async () => {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${port}/`);
      return page;
    });
    return work(async (request) =>
      (await pageOf(request)).evaluate(`sample(${JSON.stringify(request)})`)
    );
  });
}

async function inWorkerd<T>(work: (sample: Sample) => Promise<T>): Promise<T> {
  const { withWorker } = await import("../../tests/interop/hosts/workerd.ts");
  const script = await bundled(
    "export default { fetch: async (request) => Response.json(await sample(await request.json())) };",
  );
  const finished = deferred<void>();
  const lives: Promise<unknown>[] = [];
  const samplerOf = perContender(() =>
    new Promise<Sample>((resolve, reject) => {
      const life = withWorker(script, {}, (worker) => {
        resolve(async (request) => {
          const init = { method: "POST", body: JSON.stringify(request) };
          const response = await worker.dispatchFetch("http://localhost/", init);
          if (!response.ok) throw new Error(await response.text());
          return response.json();
        });
        return finished.promise;
      });
      lives.push(life.catch(reject));
    })
  );
  try {
    return await work(async (request) => (await samplerOf(request))(request));
  } finally {
    finished.resolve();
    await Promise.all(lives);
  }
}

export const HOSTS: Record<string, Host> = {
  "deno": server("Deno", ["addons", "ffi"], ["deno", "run", "-A"]),
  "deno-no-ffi": {
    ...server("Deno without `-A`", [], ["deno", "run", "-RWES", "--no-prompt"]),
    // The command's files are in /dev/shm, which Deno opens only with -A.
    command: undefined,
  },
  "bun": server("Bun", ["addons"], ["bun", "run"]),
  "node": server("Node", ["addons"], ["node"], NODE_TYPESCRIPT),
  "chromium": { title: "Chromium", has: ["wasm"], visit: inChromium },
  "workerd": { title: "workerd", has: [], visit: inWorkerd },
};

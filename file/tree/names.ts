// The names in a tree: which are safe to write, and what each is called once it is sealed or opened.
import { SealkitError } from "../../internal/errors.ts";
import type { Task } from "./task.ts";

/** A name that a listing gave. One with a `reason` is skipped, and one with an `error` has failed. */
export interface Entry {
  name: string;
  size: number;
  reason?: string;
  error?: unknown;
}

const SUFFIX = /(?<=[^/])\.(sealed|age)$/;
/** Separators, drives and streams, devices, and the endings that Windows drops from a name. */
const NOT_ON_WINDOWS =
  /[\\:]|[. ]$|^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|con(in|out)\$) *(\.|$)/i;

/** The name that a file has as plaintext, which is the same before sealing and after. */
export function plainName({ action }: Task, name: string): string {
  return action === "seal" ? name : name.replace(SUFFIX, "");
}

/** The name of a file's output, if the task has outputs. */
export function outputName(task: Task, name: string): string | undefined {
  if (task.action === "seal") return name + (task.sealing.format === "age" ? ".age" : ".sealed");
  return task.action === "open" ? plainName(task, name) : undefined;
}

/** The steps from a folder down to `name`. Refuses a name that could lead to any other file. */
export function pathSteps(name: string, windows: boolean): string[] {
  const steps = name.split("/");
  const unsafe = steps.find((step) =>
    /^\.{0,2}$|\0/.test(step) || windows && NOT_ON_WINDOWS.test(step)
  );
  if (unsafe === undefined) return steps;
  const fault = unsafe === "" ? 'starts with "/" or has "//" in it' : `has the part "${unsafe}"`;
  throw new SealkitError("MALFORMED", `a name that ${fault} cannot be that of a file in a folder`);
}

/**
 * Fails the entries that would be opened to one name, such as `a.sealed` and `a.age`. In a sorted
 * listing all names that start with `a` stand together, so only these few have to be held back.
 */
export async function* refuseRivals(entries: AsyncIterable<Entry>): AsyncGenerator<Entry> {
  const held = new Map<string, Entry[]>();
  function* release(next: string): Generator<Entry> {
    for (const [output, rivals] of held) {
      if (next.startsWith(output)) continue;
      held.delete(output);
      if (rivals.length === 1) yield rivals[0];
      else {
        const names = rivals.map(({ name }) => name).join(" and ");
        const error = new SealkitError("ALREADY_EXISTS", `${names} would both become ${output}`);
        yield* rivals.map((entry) => ({ ...entry, error }));
      }
    }
  }
  for await (const entry of entries) {
    yield* release(entry.name);
    const output = entry.name.replace(SUFFIX, "");
    if (entry.reason !== undefined || entry.error !== undefined) yield entry;
    else held.set(output, [...held.get(output) ?? [], entry]);
  }
  yield* release("");
}

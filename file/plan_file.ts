// The plan of a resumable upload, in a file.
import { wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import type { PlanStore } from "../s3/plan/resume.ts";
import { attempt } from "./failures.ts";
import { findFile, writeWhole } from "./output.ts";
import { checkPath, type FilePath } from "./paths.ts";
import { openFileSource } from "./source.ts";
import { fileSystem } from "./system/mod.ts";

/** 10,000 digests and the longest header take less. */
const MAX_PLAN = 2 ** 22;

const encoding = (): Promise<typeof import("../s3/plan/encoding.ts")> =>
  import("../s3/plan/encoding.ts");

/**
 * The `resume` option of `sealObject`, for a plan in the file at `path`. The file holds the key of
 * the object's chunks. It has mode 0600, goes when the upload ends, and replaces no other file.
 */
export function planFile(path: FilePath): PlanStore {
  const name = checkPath(path, "the plan's file");
  return {
    async load() {
      if (!findFile(name)) return undefined;
      const source = openFileSource(name);
      const bytes = await Promise.resolve(source.read(0, Math.min(MAX_PLAN, source.size)))
        .finally(source.close);
      try {
        return (await encoding()).decodePlan(bytes);
      } catch (error) {
        const { code, message } = error as SealkitError;
        throw new SealkitError(code ?? "MALFORMED", `${name}: ${code ? message : "it is damaged"}`);
      } finally {
        wipe(bytes);
      }
    },
    async save(plan) {
      const bytes = (await encoding()).encodePlan(plan);
      await writeWhole(name, { secret: true }, (write) => write([bytes])).finally(() =>
        wipe(bytes)
      );
    },
    remove() {
      if (findFile(name, "lstat")) attempt(`remove ${name}`, () => fileSystem().remove(name));
    },
  };
}

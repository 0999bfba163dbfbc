// A prefix in a bucket as one side of a run.
import { rewrapObject } from "../../s3/rewrap_object.ts";
import type { S3Options } from "../../s3/store/client.ts";
import { s3Prefix } from "../../s3/store/list.ts";
import { statObject } from "../../s3/store/stat.ts";
import { writeObject } from "../../s3/store/write.ts";
import { sealToObject } from "../bucket.ts";
import { withInput } from "../input.ts";
import type { Entry } from "./names.ts";
import type { Side } from "./side.ts";

export function bucketSide(url: string, options: S3Options): Side {
  const prefix = s3Prefix(url, options);
  const { object } = prefix;

  const write: Side["write"] = (name, input, options, work) =>
    writeObject(object(name), { ...options, size: input.origin.size }, work);

  return {
    root: prefix.url,
    object,
    locate: (name) => prefix.url + name,
    async *list(signal): AsyncGenerator<Entry> {
      for await (const entry of prefix.list({ signal })) {
        // Consoles make an empty object to show a folder.
        if (entry.size > 0 || !/(^|\/)$/.test(entry.name)) yield entry;
      }
    },
    create() {},
    has: async (name, signal) => await statObject(object(name), signal) !== undefined,
    async read(name, signal, work) {
      const source = await object(name).byteSource({ signal });
      return await withInput(source, work, { name: prefix.url + name, signal });
    },
    seek: async (name, signal, work) => await work(await object(name).byteSource({ signal })),
    write,
    seal: (keys, input, name, options) => sealToObject(keys, input, object(name), options),
    rewrap: (oldKeys, newKeys, name, options) =>
      rewrapObject(oldKeys, newKeys, object(name), options),
    async flush() {},
  };
}

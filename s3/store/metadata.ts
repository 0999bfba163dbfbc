// What an object has besides its bytes, to give to the object that replaces it.
import type { Target } from "./client.ts";
import { escapeUrl } from "./names.ts";
import { elements, textOf } from "./xml.ts";

const KEPT = new RegExp(
  "^(content-(type|disposition|encoding|language)|cache-control|expires|x-amz-(meta-.*|" +
    "storage-class|website-redirect-location|server-side-encryption(-aws-kms-key-id|" +
    "-bucket-key-enabled)?|object-lock-.*))$",
);

/** The headers that give a new object the metadata and tags of one that answered with `headers`. */
export async function metadataOf(
  target: Target,
  headers: Headers,
  signal?: AbortSignal,
): Promise<Record<string, string>> {
  const kept = Object.fromEntries([...headers].filter(([name]) => KEPT.test(name)));
  if (!Number(headers.get("x-amz-tagging-count"))) return kept;
  const call = { method: "GET", query: { tagging: "" }, result: "Tagging", signal } as const;
  const tags = [...elements((await target.client.request(target, call)).xml, "Tag")]
    .map((tag) => ["Key", "Value"].map((name) => escapeUrl(textOf(tag, name) ?? "")).join("="));
  return { ...kept, "x-amz-tagging": tags.join("&") };
}

// The plan of a resumable or shared upload, which never changes once it is made.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { Multipart } from "../store/multipart.ts";
import { type S3Object, targetOf } from "../store/object.ts";
import { type Layout, partCount } from "./layout.ts";

/**
 * All that it takes to seal and send any part of one upload. It holds the key of the chunks, shows
 * none of it, and is stored with `sealPlan`.
 */
export interface UploadPlan {
  /** `s3://BUCKET/NAME`. */
  readonly url: string;
  /** The plaintext's length. */
  readonly size: number;
  /** The number of parts, which count from 1. */
  readonly parts: number;
}

/** What is behind an {@linkcode UploadPlan}. */
export interface PlanContents {
  readonly url: string;
  readonly uploadId: string;
  readonly layout: Layout;
  readonly header: Bytes;
  readonly payloadKey: Bytes;
  /** The SHA-256 of each part's plaintext. */
  readonly digests: readonly Bytes[];
  /** Tells whether a later call has the same keys and context; see fingerprint.ts. */
  readonly fingerprint: Bytes;
}

const contents = /* @__PURE__ */ new WeakMap<UploadPlan, PlanContents>();

export function makePlan(inside: PlanContents): UploadPlan {
  const { url, layout } = inside;
  const plan = Object.freeze({ url, size: layout.size, parts: partCount(layout) });
  contents.set(plan, inside);
  return plan;
}

/** Checks a caller's plan. */
export function contentsOf(plan: UploadPlan): PlanContents {
  const inside = contents.get(plan);
  if (inside) return inside;
  throw new SealkitError("INVALID_ARGUMENT", "the plan must be a result of planUpload or openPlan");
}

/** The plan's upload, which must be one to `object`. */
export function uploadOf(plan: UploadPlan, object: S3Object): Multipart {
  const { url, uploadId } = contentsOf(plan);
  const target = targetOf(object);
  if (url === target.url) return new Multipart(target, uploadId);
  throw new SealkitError("INVALID_ARGUMENT", `the plan is for ${url}, not for ${target.url}`);
}

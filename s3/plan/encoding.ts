// A plan as stored data. docs/format.md has the layout, which every later release must read.
import { sha256 } from "@noble/hashes/sha2.js";
import { base64 } from "@scure/base";
import { type Bytes, concatBytes, equalBytes, utf8, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { parseHeader } from "../../stream/sealed/header.ts";
import { open } from "../../stream/sealed/open_stream.ts";
import { seal } from "../../stream/sealed/seal_stream.ts";
import type { OpenKeys, SealKeys } from "../../stream/slots/recipient.ts";
import { partCount } from "./layout.ts";
import { contentsOf, makePlan, type UploadPlan } from "./plan.ts";

const INTRO = "sealkit upload plan ";
const VERSION = 1;
const SUM_LENGTH = 32;
const CONTEXT = "sealkit/upload-plan";

/** The plan in the clear, key and all. */
export function encodePlan(plan: UploadPlan): Bytes {
  const { url, uploadId, layout: { partSize }, ...binary } = contentsOf(plan);
  const [header, payloadKey, fingerprint] = [binary.header, binary.payloadKey, binary.fingerprint]
    .map((bytes) => base64.encode(bytes));
  const digests = binary.digests.map((digest) => base64.encode(digest));
  const fields = { url, uploadId, partSize, header, payloadKey, fingerprint, digests };
  const body = utf8(`${INTRO}${VERSION}\n${JSON.stringify(fields)}\n`);
  return concatBytes(body, sha256(body));
}

/** Reverses {@linkcode encodePlan}. A damaged key would make an object that nothing opens. */
export function decodePlan(bytes: Uint8Array): UploadPlan {
  const body = bytes.subarray(0, -SUM_LENGTH);
  const [first, json] = new TextDecoder().decode(body).split("\n");
  if (!first.startsWith(INTRO)) {
    throw new SealkitError("MALFORMED", "this is not the plan of an upload");
  }
  if (!equalBytes(sha256(body), bytes.subarray(-SUM_LENGTH))) {
    throw new SealkitError("MALFORMED", "the plan of the upload is damaged");
  }
  if (first !== INTRO + VERSION) {
    throw new SealkitError(
      "UNSUPPORTED",
      "the plan was made by a newer sealkit; finish it with that",
    );
  }
  const fields = JSON.parse(json);
  const decode = (text: string): Bytes => base64.decode(text) as Bytes;
  const header = decode(fields.header);
  const { size, chunkSize, headerLength } = parseHeader(header);
  const layout = { size: size!, chunkSize, headerLength, partSize: fields.partSize };
  if (fields.digests.length !== partCount(layout)) {
    throw new SealkitError("MALFORMED", "the plan's digests do not fit its parts");
  }
  return makePlan({
    url: fields.url,
    uploadId: fields.uploadId,
    layout,
    header,
    payloadKey: decode(fields.payloadKey),
    fingerprint: decode(fields.fingerprint),
    digests: fields.digests.map(decode),
  });
}

/** A plan as bytes to store or to send to a worker. Whoever can open them can open the object. */
export async function sealPlan(keys: SealKeys, plan: UploadPlan): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = encodePlan(plan);
  return await seal(keys, bytes, { context: CONTEXT }).finally(() => wipe(bytes));
}

/** Reverses {@linkcode sealPlan}. */
export async function openPlan(keys: OpenKeys, sealed: Uint8Array): Promise<UploadPlan> {
  const bytes = await open(keys, sealed, { context: CONTEXT });
  try {
    return decodePlan(bytes);
  } finally {
    wipe(bytes);
  }
}

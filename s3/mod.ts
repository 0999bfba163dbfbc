/**
 * Seals straight into S3, R2, MinIO and their like, in parallel and resumably. It needs only `fetch`.
 * The objects are ordinary sealed files, and `openSeekable` and `inspect` take them too.
 *
 * ```ts ignore
 * import { openObject, s3Object, sealObject } from "sealkit/s3";
 * import { generateSecretKey } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const object = s3Object("s3://backups/notes.sealed", {
 *   endpoint: "http://127.0.0.1:9000",
 *   credentials: { accessKeyId: "id", secretAccessKey: "secret" },
 * });
 * await sealObject(key, new Blob(["hello"]), object);
 * console.log(await new Response(await openObject(key, object)).text());
 * ```
 *
 * @module
 */
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
export { openObject, type OpenObjectOptions } from "./open_object.ts";
export { openPlan, sealPlan } from "./plan/encoding.ts";
export type { UploadPlan } from "./plan/plan.ts";
export { type PlanOptions, planUpload } from "./plan/planning.ts";
export type { PlanStore } from "./plan/resume.ts";
export {
  abortUpload,
  completeUpload,
  missingParts,
  type StepOptions,
  uploadParts,
  type UploadPartsOptions,
} from "./plan/steps.ts";
export { rewrapObject, type RewrapObjectOptions } from "./rewrap_object.ts";
export { sealObject, type SealObjectOptions } from "./seal_object.ts";
export type { ObjectSource, PlannedSource } from "./sources.ts";
export type { S3Options } from "./store/client.ts";
export type { CredentialsInput, S3Credentials } from "./store/credentials.ts";
export { type S3Object, s3Object } from "./store/object.ts";
export type { TransferOptions, WriteOptions } from "./store/options.ts";

/**
 * Trees and buckets on many machines, through BullMQ and Redis. The packages `bullmq` and `ioredis`
 * are optional peers: install them beside sealkit. Workers have the keys. Every job and result is
 * sealed under the queue key, so that Redis learns no name, and no one else can write a job.
 *
 * @module
 */
export { type QueueOptions, type TreeQueue, treeQueue } from "./enqueue.ts";
export { runWorker, type WorkerKeys, type WorkerOptions } from "./worker.ts";

// The very same as in sealkit/file.
export { IncompleteTreeError } from "../file/tree/tally.ts";
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";

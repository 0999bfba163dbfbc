import { runtime } from "./runtime.ts";

let raised = false;

/**
 * Keeps glibc from handing freed chunks back to the system, only to fault them in again; on Deno and
 * Node those faults are up to a third of a stream's time. glibc keeps up to twice the largest block
 * that it has seen freed (mallopt(3), M_MMAP_THRESHOLD), so this drops one large block, once. The
 * block is never touched, so it takes no memory. Other allocators are not affected.
 */
export function keepFreedMemory(): void {
  if (raised || runtime() === "web") return;
  raised = true;
  (new ArrayBuffer(2 ** 24) as ArrayBuffer & { transfer?(length: number): void }).transfer?.(0);
}

/** Whether to run sweeps in full. .ci/run asks for that on one runtime; elsewhere they sample. */
export const EXHAUSTIVE = globalThis.process?.env.SEALKIT_EXHAUSTIVE === "1";

/** All of `cases` in an exhaustive run, and otherwise every `step`th and the last. */
export function sampled(cases, step) {
  const all = [...cases];
  return all.filter((_, index) => EXHAUSTIVE || index % step === 0 || index === all.length - 1);
}

// If the adapter let a failure pass, every test in workerd and Chromium would pass with it.
import assert from "node:assert/strict";
import { test } from "node:test";
import adapter from "./hosts/node_assert.ts";

const passes = async (work) => await (async () => await work())().then(() => true, () => false);
const coded = (code) => Object.assign(new TypeError("bad input"), { code });

// deno-fmt-ignore
const values = () => [
  0, -0, 1, 1n, "1", "", NaN, null, undefined, true, [], [1], [1, undefined], [[1]], [[2]], {},
  { a: 1 }, { a: 1, b: undefined }, { b: 1 }, { a: { b: [1n] } }, { a: { b: [2n] } },
  Uint8Array.of(1), Uint8Array.of(2), Uint8Array.of(1, 0), Int8Array.of(1), new ArrayBuffer(1),
  new ArrayBuffer(2), new Set([1]), new Set([2]), new Map([[1, 2]]), new Map([[1, 3]]),
  new Date(1), new Date(2), /1/, /2/, new Error("a"), new Error("b"), coded("A"), coded("B"),
];

test("the assert adapter compares as Node does", async () => {
  const methods = "ok equal notEqual deepEqual notDeepEqual match doesNotMatch".split(" ");
  for (const method of methods) {
    for (const [i, a] of values().entries()) {
      for (const [j, b] of values().entries()) {
        const verdict = (library) => passes(() => library[method](a, b, "message"));
        if (method === "ok" && j !== 4) continue;
        assert.equal(await verdict(adapter), await verdict(assert), `${method} ${i} ${j}`);
      }
    }
  }
  assert.equal(await passes(adapter.fail), false);
});

test("the assert adapter judges errors as Node does", async () => {
  const fails = () => {
    throw coded("A");
  };
  // deno-fmt-ignore
  const expectations = [
    undefined, /bad/, /good/, Error, TypeError, RangeError, { code: "A" }, { code: "B" },
    { message: /input/ }, { message: /output/ }, coded("A"), new TypeError("other"),
    (error) => error.code === "A", (error) => error.code, () => false,
  ];
  for (const method of ["throws", "rejects"]) {
    for (const work of [fails, () => Promise.resolve(), () => Promise.reject(coded("A"))]) {
      if (method === "throws" && String(work).includes("reject")) continue;
      for (const expected of expectations) {
        const verdict = (library) => passes(() => library[method](work, expected));
        assert.equal(await verdict(adapter), await verdict(assert), `${method} ${expected}`);
      }
    }
  }
});

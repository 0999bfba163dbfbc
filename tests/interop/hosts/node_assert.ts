// What the portable tests need of node:assert/strict, for bundles that run in workerd and Chromium.
// assert_adapter.node.test.ts holds it to Node's own verdicts.

class AssertionError extends Error {
  name = "AssertionError";
  code = "ERR_ASSERTION";
}

function show(value) {
  const plain = (_, it) =>
    typeof it === "bigint" ? `${it}n` : ArrayBuffer.isView(it) ? Array.from(it) : it;
  return String(value instanceof Error ? value : JSON.stringify(value, plain)).slice(0, 300);
}

function check(passed, message, describe) {
  if (!passed) throw message instanceof Error ? message : new AssertionError(message ?? describe());
}

const ownKeys = (object) =>
  Reflect.ownKeys(object).filter((key) => Object.prototype.propertyIsEnumerable.call(object, key));

function same(a, b) {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (kindOf(a) !== kindOf(b)) return false;
  if (kindOf(a) === "ArrayBuffer") return same(new Uint8Array(a), new Uint8Array(b));
  if (a instanceof DataView) throw new TypeError("this adapter cannot compare a DataView");
  if (ArrayBuffer.isView(a)) return a.length === b.length && a.every((x, i) => Object.is(x, b[i]));
  if (a instanceof Set || a instanceof Map) {
    const rest = [...b];
    return a.size === b.size && [...a].every((x) => {
      const index = rest.findIndex((y) => same(x, y));
      return index >= 0 && rest.splice(index, 1);
    });
  }
  if (Array.isArray(a) && a.length !== b.length) return false;
  if (a instanceof Date && a.getTime() !== b.getTime()) return false;
  if ((a instanceof Error || a instanceof RegExp) && String(a) !== String(b)) return false;
  const keys = ownKeys(a);
  return keys.length === ownKeys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && same(a[key], b[key]));
}

function matches(error, expected) {
  if (expected === undefined || typeof expected === "string") return true;
  if (expected instanceof RegExp) return expected.test(String(error));
  if (typeof expected === "function") {
    if (expected.prototype !== undefined && error instanceof expected) return true;
    const isClass = expected === Error || expected.prototype instanceof Error;
    return !isClass && expected(error) === true;
  }
  const keys = [...Object.keys(expected), ...expected instanceof Error ? ["name", "message"] : []];
  return keys.every((key) =>
    expected[key] instanceof RegExp && typeof error?.[key] === "string"
      ? expected[key].test(error[key])
      : same(error?.[key], expected[key])
  );
}

function checkError(error, expected, message) {
  check(matches(error, expected), message, () => `unexpected error: ${error?.stack ?? error}`);
}

const comparison = (holds, words) => (a, b, message) =>
  check(holds(a, b), message, () => `${show(a)} ${words} ${b instanceof RegExp ? b : show(b)}`);

const ok = (value, message) => check(value, message, () => `${show(value)} is not truthy`);
const fail = (message) => check(false, message, () => "failed");
const equal = comparison(Object.is, "is not");
const notEqual = comparison((a, b) => !Object.is(a, b), "is");
const deepEqual = comparison(same, "differs from");
const notDeepEqual = comparison((a, b) => !same(a, b), "equals");

export default Object.assign((value, message) => ok(value, message), {
  ok,
  fail,
  equal,
  notEqual,
  deepEqual,
  notDeepEqual,
  match: comparison((a, b) => typeof a === "string" && b.test(a), "does not match"),
  doesNotMatch: comparison((a, b) => typeof a === "string" && !b.test(a), "matches"),
  throws(work, expected, message) {
    try {
      work();
    } catch (error) {
      return checkError(error, expected, message);
    }
    fail(message ?? "nothing was thrown");
  },
  async rejects(work, expected, message) {
    await (typeof work === "function" ? work() : work).then(
      () => fail(message ?? "the promise was not rejected"),
      (error) => checkError(error, expected, message),
    );
  },
});

/** A value's prototype. The built-in ones that cross realms go by name. */
function kindOf(value) {
  const prototype = Object.getPrototypeOf(value);
  const name = prototype?.constructor?.name;
  return ["Object", "Array", "ArrayBuffer", "Uint8Array"].includes(name) ? name : prototype;
}

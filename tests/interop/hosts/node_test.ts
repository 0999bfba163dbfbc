// What the portable tests need of node:test, for bundles that run outside Node.
const tests = [];
let unhandled = [];

// In a `node:vm` context, Node's own runner sees them.
globalThis.addEventListener?.("unhandledrejection", (event) => unhandled.push(event.reason));

export function test(name, ...rest) {
  const run = rest.pop();
  tests.push({ name, skip: Boolean(rest[0]?.skip), run });
}

export function listTests() {
  return tests.map(({ name, skip }) => ({ name, skip }));
}

/** Runs one test, and returns null or why it failed. As in Node, an unhandled rejection fails it. */
export async function runTest(index) {
  unhandled = [];
  try {
    await tests[index].run();
    await new Promise((resolve) => setTimeout(resolve, 1));
    return unhandled.length > 0 ? `unhandled rejection: ${describe(unhandled[0])}` : null;
  } catch (error) {
    return describe(error);
  }
}

function describe(error) {
  return String(error?.stack?.includes(error.message) ? error.stack : error);
}

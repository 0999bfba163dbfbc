// Other people's tools on the installed package, and on the workflow.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/tools.mjs";
import { PROJECTS, run, tool } from "./hosts/package.ts";
import { findProgram } from "./hosts/programs.ts";

const IMPORT =
  'import { generateSecretKey, openText, passphrase, sealText } from "sealkit/stream";';
const SUITE = `${IMPORT}
test("a round trip, and a wrong key", async () => {
  for (const key of [generateSecretKey(), passphrase("horse", { memory: 8192, passes: 1 })]) {
    const token = await sealText(key, "hello");
    expect(await openText(key, token)).toBe("hello");
    await expect(openText(generateSecretKey(), token)).rejects.toHaveProperty("code", "NO_MATCHING_KEY");
  }
});`;

function projectWith(files) {
  const folder = PROJECTS["the tarball"]();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test('types resolve under TypeScript 5\'s "module": "commonjs", and the result runs', () => {
  const folder = projectWith({
    "old.cts": `${IMPORT}
      const key = generateSecretKey();
      // @ts-expect-error A number is no key.
      const mistyped = () => sealText(1, "");
      sealText(key, "hello").then((token) => openText(key, token)).then(console.log);`,
  });
  const flags = ["--module", "commonjs", "--target", "es2022", "--strict", "--skipLibCheck"];
  run(
    folder,
    "node",
    join(root, "tests/interop/node_modules/typescript/bin/tsc"),
    ...flags,
    "old.cts",
  );
  assert.equal(run(folder, "node", "old.cjs"), "hello\n");
});

test("Jest runs it with one flag of Node's and no configuration", () => {
  const folder = projectWith({ "jest.test.js": SUITE });
  const report = run(
    folder,
    "node",
    "--experimental-vm-modules",
    tool("jest"),
    "--json",
    "jest.test",
  );
  assert.equal(JSON.parse(report).numPassedTests, 1);
});

test("Vitest runs it with no configuration", () => {
  const folder = projectWith({ "vi.test.js": SUITE });
  const report = run(folder, tool("vitest"), "run", "--globals", "--reporter=json", "vi.test");
  assert.equal(JSON.parse(report).numPassedTests, 1);
});

test("actionlint passes the workflow", () => {
  assert.equal(run(root, findProgram("actionlint"), ".github/workflows/ci.yml"), "");
});

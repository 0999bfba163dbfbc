import { test } from "node:test";
import { fuzz } from "./fuzz.ts";
import { TARGETS } from "./targets.ts";

for (const name of Object.keys(TARGETS)) {
  test(`mutated input gives only a SealkitError: ${name}`, async () => {
    await fuzz(name, 1, 400);
  });
}

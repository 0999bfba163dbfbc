// A process of Deno, Bun or Node that answers each line, a request in JSON, with a sample.
import process from "node:process";
import { createInterface } from "node:readline";
import { sample } from "./sampler.ts";

for await (const line of createInterface({ input: process.stdin })) {
  console.log(String(await sample(JSON.parse(line))));
}

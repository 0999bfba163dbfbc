// The plan in tests/fixtures is stored data of version 1. It is never made again.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { planFile } from "../../file/mod.ts";
import { openPlan, sealObject } from "../../s3/mod.ts";
import { open } from "../../stream/mod.ts";
import { inFolder } from "../support/cli.ts";
import { assertBytes, assertFails, pattern } from "../support/common.ts";
import { flipped } from "../support/pkey.ts";
import { KEY, MemoryStore } from "./memory_store.ts";

const SEALED = readFileSync(new URL("../fixtures/upload_plan_1.sealed", import.meta.url));

test("a plan of version 1 finishes its upload, from a file that only its owner reads", () =>
  inFolder(async ({ path, list, mode, read, write }) => {
    const [store, data, resume] = [new MemoryStore(), pattern(6e6), planFile(path("plan"))];
    await resume.save(await openPlan(KEY, SEALED));
    assert.equal(mode("plan"), 0o600);
    write("damaged", flipped(read("plan"), 999));
    await assertFails(planFile(path("damaged")).load(), "MALFORMED", /damaged/);
    store.uploads.set("u1", new Map());
    await sealObject(KEY, data, store.object(), { resume });
    assert.deepEqual([...store.sent.keys()].sort(), ["u1/1", "u1/2"]);
    assertBytes(await open(KEY, store.bytes()), data);
    assert.deepEqual(list(), ["damaged"]);
  }));

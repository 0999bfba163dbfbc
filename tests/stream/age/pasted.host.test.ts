import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { openAge, sealAge } from "../../../stream/age/mod.ts";
import { assertBytes, assertFails, pattern, text } from "../../support/common.ts";
import { keysOf } from "./support.ts";

const skip = process.platform === "win32" && "the fixes are for a POSIX shell";

test("the fix that an error gives for pasted armor makes it open", { skip }, async () => {
  const { to, me } = await keysOf();
  const armor = new TextDecoder().decode(await sealAge(to, pattern(300), { armor: true }));
  const lines = ["   $1\n", "$1 \t\n", "$1\r", "$1\r\r\n", "$1\n\n", "> $1\n", "\xa0\xa0$1\n"];
  for (const line of lines) {
    const input = text(armor.replace(/(.+)\n/g, line));
    const { message } = await assertFails(openAge(me, input), "MALFORMED");
    const [, fix] = message.split("piping it through ");
    assert.ok(fix, message);
    assertBytes(await openAge(me, execFileSync("sh", ["-c", fix], { input })), pattern(300));
  }
});

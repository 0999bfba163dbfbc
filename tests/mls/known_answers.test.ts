import assert from "node:assert/strict";
import { test } from "node:test";
import { assertBytes, PROVIDERS, text, unhex } from "../support/common.ts";
import { KNOWN_ANSWERS } from "./known_answers.ts";
import { member, REMOVE } from "./support.ts";

const ROUTE = text("route");

/** Not every runtime has native ChaCha20-Poly1305, Ed448 or P-521. noble has them all. */
const mayLack = (provider, suite) => provider && provider !== "noble" && ![1, 2, 7].includes(suite);

async function check({ suite, application, proposal }, provider) {
  const receiver = await member(0, { suite, provider });
  if (provider) {
    assert.deepEqual(receiver.providers, { aead: provider, kdf: provider, sign: provider });
  }
  for (const [message, content] of [[application, text("hello")], [proposal, REMOVE]]) {
    const opened = await receiver.unprotectWithAuthenticatedData(unhex(message));
    assertBytes(opened.content, content);
    assertBytes(opened.authenticatedData, ROUTE);
  }
  const sender = await member(1, { suite, provider });
  const reference = await member(0, { suite, provider: "noble" });
  assertBytes((await reference.unprotect(await sender.protect(ROUTE))).content, ROUTE);
  const options = { contentType: "proposal", wireFormat: "public" };
  const ours = await sender.protectWithAuthenticatedData(REMOVE, ROUTE, options);
  // An ECDSA signature is random, and with it the membership tag.
  if ([2, 5, 7].includes(suite)) await reference.unprotectWithAuthenticatedData(ours);
  else assertBytes(ours, unhex(proposal));
}

for (const provider of [undefined, ...PROVIDERS]) {
  test(`mls: known answers in every suite that ${provider ?? "the default"} provides`, async () => {
    for (const known of KNOWN_ANSWERS) {
      // A provider that lacks an algorithm must say so when the epoch is made, and not later.
      const refusal = await member(0, { suite: known.suite, provider }).then(() => {}, (e) => e);
      if (refusal && mayLack(provider, known.suite)) assert.equal(refusal.code, "UNSUPPORTED");
      else await check(known, provider);
    }
  });
}

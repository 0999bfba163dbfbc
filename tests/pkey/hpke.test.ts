import assert from "node:assert/strict";
import { test } from "node:test";
import { hpkeOpen, hpkeSeal, setupRecipient, setupSender } from "../../pkey/hpke/context.ts";
import { assertBytes, assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import { hpkeSuite, KEMS } from "../support/hpke.ts";

const INFO = /* @__PURE__ */ text("Ode on a Grecian Urn");

async function bothSides(suite) {
  const key = await suite.kem.deriveKeyPair(pattern(66));
  const { enc, context: sender } = await setupSender(suite, key.publicKey, INFO);
  return { sender, recipient: await setupRecipient(suite, enc, key, INFO) };
}

test("HPKE gives the values of RFC 9180, A.1.1", async () => {
  const suite = hpkeSuite(0x20, 1, 1);
  const ikmR = unhex("6db9df30aa07dd42ee5e8181afdb977e538f5e1fec8a06223f33f7013e525037");
  const ikmE = unhex("7268600d403fce431561aef583ee1613527cff655c1343f29812e66706df3234");
  const { publicKey } = await suite.kem.deriveKeyPair(ikmR);
  const { enc, context } = await setupSender(suite, publicKey, INFO, ikmE);
  assert.equal(hex(enc), "37fda3567bdbd628e88668c3c8d7e97d1d1253b6d4ea6d44c150f741f1bf4431");
  assert.equal(
    hex(await context.seal(text("Beauty is truth, truth beauty"), text("Count-0"))),
    "f938558b5d72f1a23810b4be2ab4f84331acc02fc97babc53a52ae8218a355a96d8770ac83d07bea87e13c512a",
  );
  assert.equal(
    hex(context.export(text(""), 32)),
    "3853fe2b4035195a573ffc53856e77058e15d9ea064de3e59f4961d0095250ee",
  );
});

test("HPKE binds the key and the info, with every KEM", async () => {
  for (const [i, kem] of KEMS.entries()) {
    const suite = hpkeSuite(kem.id, 1 + i % 3, 1 + (i >> 1));
    const [key, other] = await Promise.all(
      [0, 1].map((start) => kem.deriveKeyPair(pattern(66, start))),
    );
    const { enc, sealed } = await hpkeSeal(suite, key.publicKey, INFO, pattern(9));
    assert.equal(enc.length, kem.encLength);
    assertBytes(await hpkeOpen(suite, enc, key, INFO, sealed), pattern(9));
    assert.equal(await hpkeOpen(suite, enc, other, INFO, sealed), undefined);
    assert.equal(await hpkeOpen(suite, enc, key, text("other"), sealed), undefined);
    assert.equal(await hpkeOpen(suite, enc, key, INFO, sealed.subarray(0, 15)), undefined);
    await assertFails(hpkeOpen(suite, enc.fill(0), key, INFO, sealed), "INVALID_KEY");
  }
});

test("HPKE takes no compressed point", async () => {
  const { kem } = hpkeSuite(0x10, 1, 1);
  const point = kem.serializePublicKey(kem.deriveKeyPair(pattern(32)).publicKey);
  const compressed = Uint8Array.of(2, ...point.subarray(1, 33));
  await assertFails(() => kem.deserializePublicKey(compressed), "INVALID_KEY", /uncompressed/);
});

test("concurrent HPKE seals get nonces in call order, and a failed open uses none", async () => {
  const { sender, recipient } = await bothSides(hpkeSuite(0x20, 1, 2));
  const sealed = await Promise.all([0, 1, 2].map((i) => sender.seal(pattern(4, i))));
  assert.equal(await recipient.open(sealed[1]), undefined);
  for (const i of [0, 1, 2]) assertBytes(await recipient.open(sealed[i]), pattern(4, i));
});

test("an export-only HPKE suite exports up to 255 blocks, and seals nothing", async () => {
  const { sender, recipient } = await bothSides(hpkeSuite(0x20, 1, 0xffff));
  assertBytes(sender.export(INFO, 255 * 32), recipient.export(INFO, 255 * 32));
  await assertFails(() => sender.export(INFO, 255 * 32 + 1), "INVALID_ARGUMENT");
  await assertFails(sender.seal(INFO), "UNSUPPORTED");
});

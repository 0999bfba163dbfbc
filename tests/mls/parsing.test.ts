import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { concatBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { lengthHeader, Reader, vector } from "../../mls/codec.ts";
import { encodeAuth, encodePreamble, framedContentParts } from "../../mls/framing.ts";
import { readUnverifiedMlsHeader } from "../../mls/mod.ts";
import { encryptContent } from "../../mls/private_message.ts";
import { sealPublic } from "../../mls/public_message.ts";
import { assertBytes, assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import {
  addProposal,
  COMMIT,
  commitWithPath,
  insider,
  kinds,
  leafNode,
  member,
  pair,
  publicKey,
  REMOVE,
} from "./support.ts";

const EPOCH = "0000000000000007";
const header = (fields) => readUnverifiedMlsHeader(unhex(fields));
const asCommit = { contentType: "commit", confirmationTag: () => pattern(32) };

test("mls: length headers match the examples of RFC 9420, and must be minimal", async () => {
  const read = (bytes) => new Reader(unhex(bytes), "it").lengthHeader();
  for (const [bytes, length] of [["9d7f3e7d", 494878333], ["7bbd", 15293], ["25", 37]]) {
    assert.equal(read(bytes), length);
    assert.equal(hex(lengthHeader(length)), bytes);
  }
  for (const bytes of ["4000", "403f", "80000000", "80003fff"]) {
    await assertFails(() => read(bytes), "MALFORMED", /longer than its value needs/);
  }
  await assertFails(() => read("c000000000000001"), "MALFORMED", /prefix 11/);
  await assertFails(() => lengthHeader(2 ** 30), "LIMIT_EXCEEDED");
});

test("mls: each way in which a message breaks the syntax is named", async () => {
  assert.equal((await header(`0001 0002 01aa ${EPOCH} 01 00 00 00`)).epoch, 7n);
  const cases = [
    [`0001 0002 4001aa ${EPOCH} 01 00 00 00`, "MALFORMED", /longer than its value/],
    [`0001 0002 01aa ${EPOCH} 01 4000 00 00`, "MALFORMED", /longer than its value/],
    [`0001 0002 01aa ${EPOCH} 01 00 00 00 0000`, "MALFORMED", /2 more bytes/],
    [`0001 0002 01aa ${EPOCH} 01 00 00 bfffffff`, "TRUNCATED", /ends early/],
    [`0001 0002 01aa ${EPOCH} 00 00 00 00`, "MALFORMED", /content type 0/],
    [`0001 0002 01aa ${EPOCH} 04 00 00 00`, "MALFORMED", /content type 4/],
    [`0001 0001 01aa ${EPOCH} 05`, "MALFORMED", /sender type 5/],
    [`0001 0001 01aa ${EPOCH} 0100000000 00 01 00 00 00`, "MALFORMED", /must be encrypted/],
    ["0002 0002", "UNSUPPORTED", /protocol version 2/],
    ["0001 0003", "UNSUPPORTED", /Welcome/],
    ["0001 0005", "UNSUPPORTED", /KeyPackage/],
    ["0001 0006", "UNSUPPORTED", /wire format 6/],
    [hex(text("AAEAAg==")), "MALFORMED", /is it encoded/],
  ];
  for (const [fields, code, message] of cases) await assertFails(header(fields), code, message);
  const short = unhex(`0001 0002 05${hex(text("group"))} ${EPOCH} 01 00 1c${"00".repeat(28)} 00`);
  await assertFails((await member(0)).unprotect(short), "MALFORMED", /impossible length/);
});

test("mls: the end of every type of proposal, and of a commit with a path, is found", async () => {
  const [sender, receiver] = await pair();
  const key = publicKey(1, 2);
  const proposals = [
    addProposal(key),
    addProposal(key, "0002 05 01aa 02bbbb"),
    concatBytes(unhex("0002"), leafNode(key, "02")),
    REMOVE,
    unhex("0004 01 02aaaa 01bb"),
    unhex(`0004 02 01 01aa ${EPOCH} 01bb`),
    unhex("0005 01aa 0001 0002 03 0a0a00"),
    unhex("0006 02aaaa"),
    unhex("0007 04 000301aa"),
  ];
  const inline = proposals.map((proposal) => concatBytes(unhex("01"), proposal));
  const commits = [
    unhex("00 00"),
    commitWithPath(key),
    concatBytes(vector(concatBytes(...inline, unhex("02 02aaaa"))), unhex("00")),
  ];
  for (
    const [contents, options] of [[proposals, { contentType: "proposal" }], [commits, asCommit]]
  ) {
    for (const content of contents) {
      for (const format of [{ wireFormat: "public" }, { padTo: 64 }]) {
        const message = await sender.protect(content, { ...options, ...format });
        assertBytes((await receiver.unprotect(message)).content, content);
      }
      await assertFails(sender.protect(content.subarray(0, -1), options), "TRUNCATED");
      await assertFails(sender.protect(Uint8Array.of(...content, 0), options), "MALFORMED");
    }
  }
});

test("mls: a proposal or commit that does not parse is not sent", async () => {
  const sender = await member(1);
  const key = publicKey(1, 2);
  const proposals = [
    [unhex("f000 00"), "UNSUPPORTED", /proposal type 61440/],
    [addProposal(key, "0003 00"), "UNSUPPORTED", /credential type 3/],
    [unhex("0001 0002"), "UNSUPPORTED", /key package version 2/],
    [concatBytes(unhex("0002"), leafNode(key, "04")), "MALFORMED", /leaf node source 4/],
    [unhex("0004 03"), "UNSUPPORTED", /PSK type 3/],
    [unhex("0004 02 04"), "MALFORMED", /PSK usage 4/],
    [unhex("0007 03 000301 aa"), "MALFORMED", /past the end of its list/],
  ];
  for (const [content, code, message] of proposals) {
    await assertFails(sender.protect(content, { contentType: "proposal" }), code, message);
  }
  await assertFails(sender.protect(unhex("00 02"), asCommit), "MALFORMED", /presence byte 2/);
  await assertFails(sender.protect(unhex("01 03 00"), asCommit), "MALFORMED", /ProposalOrRef/);
});

test("mls: padding must be zeros, and inner lengths minimal", async () => {
  const receiver = await member(0);
  const before = await receiver.save();
  const { epoch, signed } = await insider(1);
  const content = await signed({});
  const open = async (length, padding) => {
    const body = concatBytes(unhex(length), content.content, encodeAuth(content), unhex(padding));
    return receiver.unprotect(await encryptContent(epoch, content, 1, body));
  };
  for (const padding of ["01", "800000", "000100", "000001"]) {
    await assertFails(open("05", padding), "MALFORMED", /padding/);
  }
  await assertFails(open("4005", ""), "MALFORMED", /longer than its value/);
  assertBytes(await receiver.save(), before);
  assertBytes((await open("05", "000000")).content, content.content);
});

test("mls: a confirmation tag of the wrong length is refused", async () => {
  const { epoch, signed } = await insider(1);
  const commit = await signed({ wireFormat: "public", contentType: "commit", content: COMMIT });
  const message = await sealPublic(epoch, { ...commit, confirmationTag: pattern(31) });
  await assertFails((await member(0)).unprotect(message), "MALFORMED", /confirmation tag/);
});

test("mls: senders outside the group need the opt-in, and are held to their rules", async () => {
  // Leaf 3's key plays the outsider: it is the one external sender, and each new member's key.
  const key = publicKey(1, 3);
  const senders = vector(concatBytes(vector(key), unhex("0001 01aa")));
  const context = { extensions: [{ type: 5, data: senders }] };
  const receiver = await member(0, { context });
  const { signed } = await insider(3, context);
  const make = async (sender, contentType, content) => {
    const framed = await signed({ wireFormat: "public", sender, contentType, content });
    if (contentType === "commit") framed.confirmationTag = pattern(32);
    return concatBytes(encodePreamble("public"), ...framedContentParts(framed), encodeAuth(framed));
  };
  const external = { type: "external", senderIndex: 0 };
  const proposer = { type: "new_member_proposal" };
  const joiner = { type: "new_member_commit" };
  const allow = { allowNonMembers: true };
  for (
    const fields of [
      [external, "proposal", REMOVE],
      [proposer, "proposal", addProposal(key)],
      [joiner, "commit", commitWithPath(key)],
    ]
  ) {
    const message = await make(...fields);
    await assertFails(receiver.unprotect(message), "UNSUPPORTED", /allowNonMembers/);
    assert.deepEqual((await receiver.unprotect(message, allow)).sender, fields[0]);
  }
  for (
    const [code, ...fields] of [
      ["AUTH_FAILED", { ...external, senderIndex: 1 }, "proposal", REMOVE],
      ["AUTH_FAILED", proposer, "proposal", addProposal(publicKey(1, 2))],
      ["AUTH_FAILED", joiner, "commit", commitWithPath(publicKey(1, 2))],
      ["AUTH_FAILED", joiner, "commit", commitWithPath(pattern(31))],
      ["MALFORMED", external, "commit", commitWithPath(key)],
      ["MALFORMED", external, "proposal", unhex("0006 00")],
      ["MALFORMED", external, "proposal", concatBytes(unhex("0002"), leafNode(key, "02"))],
      ["MALFORMED", proposer, "proposal", REMOVE],
      ["MALFORMED", joiner, "proposal", addProposal(key)],
      ["MALFORMED", joiner, "commit", COMMIT],
    ]
  ) {
    await assertFails(receiver.unprotect(await make(...fields), allow), code);
  }
});

test("mls: maxMessageSize holds to the byte, in both directions", async () => {
  for (const [content, options] of kinds()) {
    const message = await (await member(1)).protect(content, options);
    const [sender, receiver] = await pair({ maxMessageSize: message.length });
    assertBytes(
      (await receiver.unprotect(await sender.protect(content, options))).content,
      content,
    );

    const limit = { maxMessageSize: message.length - 1 };
    const small = await member(3, limit);
    const before = await small.save();
    await assertFails(small.protect(content, options), "LIMIT_EXCEEDED", /maxMessageSize/);
    await assertFails(small.unprotect(message), "LIMIT_EXCEEDED", /maxMessageSize/);
    await assertFails(readUnverifiedMlsHeader(message, limit), "LIMIT_EXCEEDED");
    assertBytes(await small.save(), before);
  }
});

test("mls: by default a message has at most 16 MiB, padding included", async () => {
  const sender = await member(1);
  const big = new Uint8Array(2 ** 24 + 1);
  big.set(unhex(`0001 0002 00 ${EPOCH} 01 00 00 80ffffec`));
  assert.equal((await readUnverifiedMlsHeader(big.subarray(0, -1))).epoch, 7n);
  await assertFails(readUnverifiedMlsHeader(big), "LIMIT_EXCEEDED", /is 16777216/);
  await assertFails(sender.unprotect(big), "LIMIT_EXCEEDED", /is 16777216/);
  await assertFails(sender.protect(big), "LIMIT_EXCEEDED");
  await assertFails(sender.protectWithAuthenticatedData(REMOVE, big), "LIMIT_EXCEEDED");
  await assertFails(sender.protect(REMOVE, { padTo: 2 ** 50 }), "LIMIT_EXCEEDED");
});

test("mls: a mangled commit never opens, and fails only with a SealkitError", async () => {
  const [sender, receiver] = await pair();
  const content = commitWithPath(publicKey(1, 1));
  const message = await sender.protect(content, { ...asCommit, wireFormat: "public" });
  const edit = fc.tuple(fc.nat(message.length - 1), fc.nat(4), fc.uint8Array({ maxLength: 4 }));
  const property = fc.asyncProperty(edit, async ([at, removed, inserted]) => {
    const mangled = concatBytes(message.subarray(0, at), inserted, message.subarray(at + removed));
    fc.pre(hex(mangled) !== hex(message));
    await assert.rejects(receiver.unprotect(mangled, { allowNonMembers: true }), SealkitError);
  });
  await fc.assert(property, { seed: 9420, numRuns: 500 });
});

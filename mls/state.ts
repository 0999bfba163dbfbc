// What an epoch consists of, and how it is made from a caller's parameters.
import { type Bytes, copyBytes, typeName, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import type { Provider } from "../internal/providers.ts";
import type { PublicKey } from "../pkey/key.ts";
import { providerOf } from "../pkey/operations.ts";
import { type GroupContext, parseGroupContext } from "./group_context.ts";
import { type Limits, MAX_MEMBERS } from "./limits.ts";
import { plantTree, SecretTree, type TreeSecrets, wipeTree } from "./secret_tree.ts";
import { encodePublicKey, findSigner, type Signer } from "./signature_keys.ts";
import { SuiteCrypto } from "./suite_crypto.ts";
import { getSuite, type Suite } from "./suites.ts";
import { leafCount } from "./tree_math.ts";
import type { MlsEpochOptions, MlsEpochParameters } from "./types.ts";

/** The part of an epoch that is saved. */
export interface EpochState {
  readonly context: GroupContext;
  readonly senderDataSecret: Bytes;
  readonly membershipKey: Bytes;
  /** Encoded signature keys by leaf index; a blank leaf has none. */
  readonly members: readonly (Bytes | undefined)[];
  readonly secrets: TreeSecrets;
  readonly limits: Limits;
}

/** An epoch at work. */
export interface LiveEpoch extends EpochState {
  readonly crypto: SuiteCrypto;
  /** Works on `secrets`. */
  readonly tree: SecretTree;
  /** The members' keys by leaf index, each imported when its first message arrives. */
  readonly publicKeys: Map<number, PublicKey>;
  readonly signer: Signer | undefined;
  readonly signProvider: Provider | undefined;
}

function encodeMembers(suite: Suite, members: unknown): (Bytes | undefined)[] {
  if (!Array.isArray(members) || members.length === 0) {
    const found = Array.isArray(members) ? "an empty one" : typeName(members);
    throw new SealkitError("INVALID_ARGUMENT", `members must be an array of keys, not ${found}`);
  }
  if (members.length > MAX_MEMBERS) {
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `a group has at most ${MAX_MEMBERS} leaves, not ${members.length}`,
    );
  }
  return Array.from(
    members,
    (key, i) =>
      key === null || key === undefined ? undefined : encodePublicKey(suite, key, `members[${i}]`),
  );
}

/** Checks and copies a caller's parameters. */
export function newState(parameters: MlsEpochParameters, limits: Limits): EpochState {
  const given = checkOptions(
    parameters,
    ["groupContext", "encryptionSecret", "senderDataSecret", "membershipKey", "members"],
    "the first argument of MlsEpoch.create",
  );
  const context = parseGroupContext(given.groupContext!);
  const suite = getSuite(context.cipherSuite);
  const members = encodeMembers(suite, given.members);
  const secret = (name: "encryptionSecret" | "senderDataSecret" | "membershipKey"): Bytes => {
    const bytes = copyBytes(given[name], name);
    if (bytes.length !== suite.hashLength) {
      throw new SealkitError(
        "INVALID_KEY",
        `${name} must be ${suite.hashLength} bytes in cipher suite ${suite.id}, not ${bytes.length}`,
      );
    }
    // MLS libraries wipe secrets in place, and a wiped one would protect nothing.
    if (bytes.reduce((bits, byte) => bits | byte) === 0) {
      throw new SealkitError("INVALID_KEY", `${name} is all zeros; was it wiped already?`);
    }
    return bytes;
  };
  return {
    context,
    members,
    limits,
    senderDataSecret: secret("senderDataSecret"),
    membershipKey: secret("membershipKey"),
    secrets: plantTree(leafCount(members.length), secret("encryptionSecret")),
  };
}

/** Wipes an epoch's secrets. */
export function wipeEpoch(state: EpochState): void {
  wipe(state.senderDataSecret, state.membershipKey);
  wipeTree(state.secrets);
}

/** Takes `state` over and readies it for use. The signature key is read before the first `await`. */
export async function bringToLife(
  state: EpochState,
  { signatureKey, provider }: MlsEpochOptions,
): Promise<LiveEpoch> {
  const { context, members, secrets, limits } = state;
  try {
    const suite = getSuite(context.cipherSuite);
    const signer = signatureKey === undefined
      ? undefined
      : findSigner(suite, members, signatureKey);
    const crypto = await SuiteCrypto.create(suite, provider);
    const signProvider = signer && await providerOf(signer.key, "sign", crypto.signatureOptions);
    const tree = new SecretTree(crypto, leafCount(members.length), secrets, limits);
    return { ...state, crypto, tree, signer, signProvider, publicKeys: new Map() };
  } catch (error) {
    wipeEpoch(state);
    throw error;
  }
}

// The secret tree, its ratchets and their deletion schedule (RFC 9420, section 9).
import { type Bytes, utf8, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { Pacer } from "../internal/pacer.ts";
import type { MessageKey, SuiteCrypto } from "./suite_crypto.ts";
import { parent, root, sibling } from "./tree_math.ts";

/** Proposals and commits share one of a member's two ratchets. */
export type RatchetName = "handshake" | "application";

/** A hash ratchet. */
export interface Ratchet {
  /** The generation that `secret` belongs to: the first that has not been passed. */
  generation: number;
  secret: Bytes;
  /**
   * The keys of generations passed but not yet seen, oldest first. Their ratchet secrets are not
   * kept, since those would give the later keys, which have been used.
   */
  readonly skipped: Map<number, MessageKey>;
}

/** A member's two ratchets. */
export type Leaf = Readonly<Record<RatchetName, Ratchet>>;

/** All that is left of a secret tree. Each leaf is in `leaves` or under one entry of `nodes`. */
export interface TreeSecrets {
  /** Secrets from which nothing has been derived, by node index. */
  readonly nodes: Map<number, Bytes>;
  /** The members whose ratchets have started, by leaf index. */
  readonly leaves: Map<number, Leaf>;
}

/** How far a message may be from the newest one of its ratchet. */
export interface RatchetLimits {
  readonly reorderWindow: number;
  readonly maxSkippedGenerations: number;
}

const LAST_GENERATION = 0xffffffff;

/** Changes to the tree that wait until a message has succeeded. */
class Draft {
  readonly #changes: (() => void)[] = [];
  readonly #derived: Bytes[] = [];

  /** Notes a new secret, to be wiped if the message fails. */
  hold(secret: Bytes): Bytes {
    this.#derived.push(secret);
    return secret;
  }

  later(change: () => void): void {
    this.#changes.push(change);
  }

  apply(): void {
    for (const change of this.#changes) change();
  }

  discard(): void {
    for (const secret of this.#derived) wipe(secret);
  }
}

function forget(ratchet: Ratchet, generation: number): void {
  const key = ratchet.skipped.get(generation);
  wipe(key?.key, key?.nonce);
  ratchet.skipped.delete(generation);
}

/** The secrets of a tree that has not been used. */
export function plantTree(leafCount: number, encryptionSecret: Bytes): TreeSecrets {
  return { nodes: new Map([[root(leafCount), encryptionSecret]]), leaves: new Map() };
}

/** Wipes every secret. */
export function wipeTree({ nodes, leaves }: TreeSecrets): void {
  for (const secret of nodes.values()) wipe(secret);
  for (const leaf of leaves.values()) {
    for (const ratchet of Object.values(leaf)) {
      wipe(ratchet.secret);
      for (const generation of ratchet.skipped.keys()) forget(ratchet, generation);
    }
  }
  nodes.clear();
  leaves.clear();
}

/** Hands out each key once. Calls must not overlap. */
export class SecretTree {
  readonly #secrets: TreeSecrets;
  readonly #crypto: SuiteCrypto;
  readonly #leafCount: number;
  readonly #limits: RatchetLimits;

  /** Changes `secrets` in place, at once if `limits` has a narrower window than they had. */
  constructor(crypto: SuiteCrypto, leafCount: number, secrets: TreeSecrets, limits: RatchetLimits) {
    this.#secrets = secrets;
    this.#crypto = crypto;
    this.#leafCount = leafCount;
    this.#limits = limits;
    for (const leaf of secrets.leaves.values()) {
      for (const ratchet of Object.values(leaf)) this.#closeWindow(ratchet);
    }
  }

  /** The generation of the next message that this ratchet protects. */
  nextGeneration(leafIndex: number, name: RatchetName): number {
    const generation = this.#secrets.leaves.get(leafIndex)?.[name].generation ?? 0;
    if (generation <= LAST_GENERATION) return generation;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `all 2^32 ${name} generations of this epoch are used up; commit to start a new one`,
    );
  }

  /**
   * Calls `use` with a generation's key. If it succeeds, the key and all that it was derived from
   * are deleted. If it fails, the tree stays as it was.
   */
  async consume<T>(
    leafIndex: number,
    name: RatchetName,
    generation: number,
    use: (key: MessageKey) => Promise<T>,
  ): Promise<T> {
    const draft = new Draft();
    try {
      const leaf = this.#secrets.leaves.get(leafIndex) ?? await this.#startLeaf(leafIndex, draft);
      const ratchet = leaf[name];
      const key = generation < ratchet.generation
        ? this.#takeSkipped(ratchet, generation, draft)
        : await this.#advance(ratchet, generation, draft);
      const result = await use(key);
      draft.apply();
      return result;
    } catch (error) {
      draft.discard();
      throw error;
    }
  }

  /** Derives down to a leaf from the nearest secret above it, keeping those beside the path. */
  async #startLeaf(leafIndex: number, draft: Draft): Promise<Leaf> {
    const { nodes, leaves } = this.#secrets;
    const path = [2 * leafIndex];
    while (!nodes.has(path[0])) {
      const above = parent(path[0], this.#leafCount);
      if (above === undefined) {
        throw new SealkitError("MALFORMED", `the saved state has no secret for leaf ${leafIndex}`);
      }
      path.unshift(above);
    }
    let secret = nodes.get(path[0])!;
    const consumed = [secret];
    for (const node of path.slice(1)) {
      const other = sibling(node, this.#leafCount)!;
      const [side, otherSide] = node < other ? ["left", "right"] : ["right", "left"];
      const kept = draft.hold(await this.#crypto.expandWithLabel(secret, "tree", utf8(otherSide)));
      draft.later(() => nodes.set(other, kept));
      secret = draft.hold(await this.#crypto.expandWithLabel(secret, "tree", utf8(side)));
      consumed.push(secret);
    }
    const start = async (name: RatchetName): Promise<Ratchet> => ({
      generation: 0,
      secret: draft.hold(await this.#crypto.deriveSecret(secret, name)),
      skipped: new Map(),
    });
    const leaf = { handshake: await start("handshake"), application: await start("application") };
    draft.later(() => {
      wipe(...consumed);
      nodes.delete(path[0]);
      leaves.set(leafIndex, leaf);
    });
    return leaf;
  }

  #takeSkipped(ratchet: Ratchet, generation: number, draft: Draft): MessageKey {
    const key = ratchet.skipped.get(generation);
    if (!key) {
      const cause = generation < this.#windowStart(ratchet.generation)
        ? `it is a replay, or later than the reorderWindow of ${this.#limits.reorderWindow} allows`
        : "it was opened before, or sent from here";
      throw new SealkitError(
        "NO_MATCHING_KEY",
        `the key for generation ${generation} of this MLS message is deleted: ${cause}`,
      );
    }
    draft.later(() => forget(ratchet, generation));
    return key;
  }

  async #advance(ratchet: Ratchet, target: number, draft: Draft): Promise<MessageKey> {
    const { maxSkippedGenerations } = this.#limits;
    if (target - ratchet.generation > maxSkippedGenerations) {
      throw new SealkitError(
        "LIMIT_EXCEEDED",
        `the MLS message skips ${target - ratchet.generation} generations, and ` +
          `maxSkippedGenerations is ${maxSkippedGenerations}`,
      );
    }
    const pacer = new Pacer();
    let secret = ratchet.secret;
    let wanted: MessageKey | undefined;
    for (let generation = ratchet.generation; generation <= target; generation++) {
      if (generation >= this.#windowStart(target + 1)) {
        const key = await this.#crypto.ratchetKey(secret, generation);
        draft.hold(key.key);
        draft.hold(key.nonce);
        draft.later(() => ratchet.skipped.set(generation, key));
        wanted = key;
      }
      const used = secret;
      secret = draft.hold(await this.#crypto.deriveTreeSecret(used, "secret", generation));
      draft.later(() => wipe(used));
      if (pacer.due) await pacer.pause();
    }
    draft.later(() => {
      ratchet.secret = secret;
      ratchet.generation = target + 1;
      forget(ratchet, target);
      this.#closeWindow(ratchet);
    });
    return wanted!;
  }

  /** The oldest generation whose key is kept by a ratchet that stands at `generation`. */
  #windowStart(generation: number): number {
    return generation - 1 - this.#limits.reorderWindow;
  }

  #closeWindow(ratchet: Ratchet): void {
    for (const generation of ratchet.skipped.keys()) {
      if (generation >= this.#windowStart(ratchet.generation)) break;
      forget(ratchet, generation);
    }
  }
}

// Full binary trees laid out in an array (RFC 9420, appendix C). Leaf i is node 2i, and a node's
// height is the number of one bits at the low end of its index. Indexes stay below 2^31.

/** The number of leaves of the smallest full tree with room for `members`. */
export function leafCount(members: number): number {
  return 2 ** (32 - Math.clz32(members - 1));
}

/** The number of nodes of a tree with `leaves` leaves. */
export function nodeCount(leaves: number): number {
  return 2 * leaves - 1;
}

/** The root of a tree with `leaves` leaves. */
export function root(leaves: number): number {
  return leaves - 1;
}

/** How many leaves lie under `node`: its lowest zero bit. */
function span(node: number): number {
  return ~node & (node + 1);
}

/** The left child; a leaf has none. */
export function left(node: number): number | undefined {
  return node % 2 === 0 ? undefined : node - span(node) / 2;
}

/** The right child; a leaf has none. */
export function right(node: number): number | undefined {
  return node % 2 === 0 ? undefined : node + span(node) / 2;
}

/** The parent; the root has none. */
export function parent(node: number, leaves: number): number | undefined {
  if (node === root(leaves)) return undefined;
  const step = span(node);
  return node & (2 * step) ? node - step : node + step;
}

/** The parent's other child; the root has none. */
export function sibling(node: number, leaves: number): number | undefined {
  const above = parent(node, leaves);
  if (above === undefined) return undefined;
  return node < above ? right(above) : left(above);
}

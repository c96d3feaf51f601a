/** What a tree may hold. Large real boards have some 200 KiB, a thousand nodes and a dozen levels. */
export const TREE_LIMITS = {
  bytes: 16 << 20,
  depth: 64,
  nodes: 100_000,
  properties: 500_000,
  references: 200_000,
  /** In all the `ranges` between a node and the root together. */
  rangesRows: 512,
  /** On any node but the root, which may list many revisions of a board. */
  compatibleBytes: 2048,
  nameLength: 255,
  pathLength: 1024,
} as const;

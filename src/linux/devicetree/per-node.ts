import type { TreeNode } from "./tree.js";

interface Store<Key, Fact> {
  get(key: Key): Fact | undefined;
  has(key: Key): boolean;
  set(key: Key, fact: Fact): unknown;
}

/** Works a fact out only once for each key. */
export function memoised<Key, Fact>(
  find: (key: Key) => Fact,
  known: Store<Key, Fact> = new Map(),
): (key: Key) => Fact {
  return (key) => {
    const fact = known.get(key);
    if (fact !== undefined || known.has(key)) return fact as Fact;
    const found = find(key);
    known.set(key, found);
    return found;
  };
}

/** The same for nodes. They never change, and the result goes away with its tree. */
export const perNode = <Fact>(find: (node: TreeNode) => Fact): ((node: TreeNode) => Fact) =>
  memoised(find, new WeakMap());

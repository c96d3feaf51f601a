import type { TreeNode } from "./tree.js";

/** Works a fact about a node out only once. Nodes never change, and the result goes away with its tree. */
export function perNode<Fact>(find: (node: TreeNode) => Fact): (node: TreeNode) => Fact {
  const known = new WeakMap<TreeNode, { readonly fact: Fact }>();
  return (node) => {
    const entry = known.get(node) ?? { fact: find(node) };
    known.set(node, entry);
    return entry.fact;
  };
}

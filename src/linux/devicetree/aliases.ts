import { readString } from "./properties.js";
import type { DeviceTree, TreeNode } from "./tree.js";

function namedNodes(tree: DeviceTree, tablePath: string): Map<string, TreeNode> {
  const table = tree.nodeAt(tablePath);
  const named = new Map<string, TreeNode>();
  for (const name of table?.properties.keys() ?? []) {
    const node = table && tree.nodeAt(readString(table, name) ?? "");
    if (node) named.set(name, node);
  }
  return named;
}

/** `of_alias_scan()`: names such as `i2c0` or `serial1`. */
export const readAliases = (tree: DeviceTree): Map<string, TreeNode> => namedNodes(tree, "/aliases");

/** The source's labels, which a tree keeps only when it was compiled with `dtc -@`. */
export const readLabels = (tree: DeviceTree): Map<string, TreeNode> => namedNodes(tree, "/__symbols__");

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

/** `of_stdout`: the console's node. Its path may be an alias, and end in options such as `:115200n8`. */
export function stdoutNode(tree: DeviceTree): TreeNode | undefined {
  const chosen = tree.nodeAt("/chosen") ?? tree.nodeAt("/chosen@0");
  const stated = chosen && (readString(chosen, "stdout-path") ?? readString(chosen, "linux,stdout-path"));
  return stated ? nodeAtPath(tree, stated.replace(/:.*/s, "")) : undefined;
}

/** `of_find_node_by_path()`: a path may start with an alias. */
function nodeAtPath(tree: DeviceTree, path: string): TreeNode | undefined {
  const [alias = "", ...rest] = path.split("/");
  return tree.nodeAt(alias ? [readAliases(tree).get(alias)?.path, ...rest].join("/") : path);
}

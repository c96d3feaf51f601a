import { readCells, readU32 } from "./properties.js";
import type { DeviceTree, TreeNode } from "./tree.js";

export interface PhandleEntry {
  readonly target: TreeNode;
  readonly args: readonly number[];
  /** The place in the list, which is what `clock-names` and its like go by. */
  readonly index: number;
}

/**
 * `of_for_each_phandle()`. Each target says in `cellsName` how many arguments follow it, and none do if it
 * does not say. An empty slot is skipped. A phandle that leads nowhere ends the list, since the length of
 * its entry is unknown.
 */
export function readPhandles(
  tree: DeviceTree,
  node: TreeNode,
  name: string,
  cellsName?: string,
): PhandleEntry[] {
  const cells = readCells(node, name);
  const entries: PhandleEntry[] = [];
  for (let at = 0, index = 0; at < cells.length; index++) {
    const phandle = cells[at++];
    if (!phandle) continue;
    const target = tree.nodeWithPhandle(phandle);
    if (!target) break;
    const end = at + (cellsName ? (readU32(target, cellsName) ?? 0) : 0);
    if (end > cells.length) break;
    entries.push({ target, args: cells.slice(at, end), index });
    at = end;
  }
  return entries;
}

/** `of_parse_phandle()`: the node that the first cell of a property points to. */
export function readPhandle(tree: DeviceTree, node: TreeNode, name: string): TreeNode | undefined {
  return tree.nodeWithPhandle(readU32(node, name) ?? 0);
}

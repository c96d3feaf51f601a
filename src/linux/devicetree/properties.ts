import { cellAt, textAt } from "./bytes.js";
import { perNode } from "./per-node.js";
import type { TreeNode } from "./tree.js";

export const has = (node: TreeNode, property: string): boolean => node.properties.has(property);

/** The first cell of a property. */
export function readU32(node: TreeNode, name: string): number | undefined {
  const value = node.properties.get(name);
  return value && value.length >= 4 ? cellAt(value, 0) : undefined;
}

/** Every whole cell of a property; none if it is absent. */
export function readCells(node: TreeNode, name: string): number[] {
  const value = node.properties.get(name);
  const cells: number[] = [];
  for (let at = 0; value && at + 4 <= value.length; at += 4) cells.push(cellAt(value, at));
  return cells;
}

/** Every string of a property; none if it is absent. */
export function readStrings(node: TreeNode, name: string): string[] {
  const value = node.properties.get(name);
  if (!value?.length) return [];
  return textAt(value, 0, value.at(-1) === 0 ? value.length - 1 : value.length).split("\0");
}

/** The first string of a property. */
export function readString(node: TreeNode, name: string): string | undefined {
  const value = node.properties.get(name);
  if (!value?.length) return undefined;
  const end = value.indexOf(0);
  return textAt(value, 0, end < 0 ? value.length : end);
}

export const phandleOf = (node: TreeNode): number | undefined =>
  readU32(node, "phandle") ?? readU32(node, "linux,phandle");

/** The node's `compatible` strings, the most specific first. */
export const compatibles = perNode((node): readonly string[] => readStrings(node, "compatible"));

/** `of_device_is_available()`: the node's own status, whatever its ancestors say. */
export function isAvailable(node: TreeNode): boolean {
  if (!node.properties.has("status")) return true;
  const status = readString(node, "status");
  return status === "okay" || status === "ok";
}

import { deriveBoard } from "../../src/linux/board/board.js";
import { readDtb } from "../../src/linux/devicetree/read-dtb.js";

/** A number, or `&label` for the phandle of the node that is keyed `label: name`. */
type Cell = number | `&${string}`;

export type Value = true | string | Cell | readonly string[] | readonly Cell[] | Uint8Array;

/**
 * A node, written much as in a DTS: an object is a child, `true` an empty property, a string a string,
 * and numbers and `&label`s are cells.
 *
 *     { "clk: clock@10": { "#clock-cells": 1 }, uart: { compatible: "acme,uart", clocks: ["&clk", 3] } }
 */
export interface NodeSpec {
  readonly [key: string]: Value | NodeSpec | undefined;
}

const isNode = (value: unknown): value is NodeSpec =>
  typeof value === "object" && !Array.isArray(value) && !(value instanceof Uint8Array);

const cell = (value: number) => [value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255];
const text = (value: string) => [...new TextEncoder().encode(value), 0];
const padded = (bytes: number[]) => bytes.concat(Array(-bytes.length & 3).fill(0));

function splitKey(key: string): { label: string | undefined; name: string } {
  const [, label, name = key] = /^(\w+): (.*)$/.exec(key) ?? [];
  return { label, name };
}

function labelsIn(node: NodeSpec, path: string, paths = new Map<string, string>()) {
  for (const [key, child] of Object.entries(node)) {
    if (!isNode(child)) continue;
    const { label, name } = splitKey(key);
    if (label) paths.set(label, `${path}/${name}`);
    labelsIn(child, `${path}/${name}`, paths);
  }
  return paths;
}

/** Writes a version 17 DTB. Labels are kept in /__symbols__, as by `dtc -@`. */
export function dtb(root: NodeSpec): Uint8Array {
  const labels = labelsIn(root, "");
  const phandles = new Map([...labels.keys()].map((label, i) => [`&${label}`, i + 1]));
  const structure: number[][] = [];
  const strings: number[] = [];
  const nameOffsets = new Map<string, number>();

  function encode(value: Value): number[] {
    if (value === true) return [];
    if (value instanceof Uint8Array) return [...value];
    return [value].flat().flatMap((item) => {
      if (typeof item === "number") return cell(item);
      if (!item.startsWith("&")) return text(item);
      const phandle = phandles.get(item);
      if (!phandle) throw new Error(`no node has the label ${item}`);
      return cell(phandle);
    });
  }

  function writeProperty(name: string, value: Value) {
    const offset = nameOffsets.get(name) ?? strings.length;
    if (offset === strings.length) strings.push(...text(name));
    nameOffsets.set(name, offset);
    const bytes = encode(value);
    structure.push(cell(3), cell(bytes.length), cell(offset), padded(bytes));
  }

  function writeNode(key: string, node: NodeSpec) {
    const { label, name } = splitKey(key);
    structure.push(cell(1), padded(text(name)));
    const entries = Object.entries(node);
    for (const [property, value] of entries)
      if (value !== undefined && !isNode(value)) writeProperty(property, value);
    if (label) writeProperty("phandle", `&${label}`);
    for (const [childKey, child] of entries) if (isNode(child)) writeNode(childKey, child);
    structure.push(cell(2));
  }

  writeNode("", labels.size > 0 ? { ...root, __symbols__: Object.fromEntries(labels) } : root);
  const body = [...structure, cell(9)].flat();
  const [reservationsAt, bodyAt] = [40, 56];
  const stringsAt = bodyAt + body.length;
  const size = stringsAt + strings.length;
  const header = [
    0xd00dfeed,
    size,
    bodyAt,
    stringsAt,
    reservationsAt,
    17,
    16,
    0,
    strings.length,
    body.length,
  ];
  return Uint8Array.from([header.flatMap(cell), Array(16).fill(0), body, strings].flat());
}

/** A tree whose root has one-cell addresses and sizes, unless `root` says otherwise. */
export const treeOf = (root: NodeSpec) => readDtb(dtb({ "#address-cells": 1, "#size-cells": 1, ...root }));

export const boardOf = (root: NodeSpec) => deriveBoard(treeOf(root));

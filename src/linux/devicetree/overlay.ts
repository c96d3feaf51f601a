import { InputError } from "../../text/input-error.js";
import { didYouMean } from "../../text/nearest.js";
import { readAliases, readLabels } from "./aliases.js";
import { cellAt } from "./bytes.js";
import { DraftTree } from "./draft-tree.js";
import { phandleOf, readCells, readString, readStrings } from "./properties.js";
import { childNamed, type DeviceTree, type TreeNode } from "./tree.js";

const CONTENT = "__overlay__";

/** Raspberry Pi's overlays also have `__dormant__` fragments, which only a parameter switches on. */
export const isOverlay = ({ root }: DeviceTree): boolean =>
  root.children.some((fragment) => childNamed(fragment, CONTENT) ?? childNamed(fragment, "__dormant__"));

function refuse(node: TreeNode, reason: string): never {
  throw new InputError(reason, { place: `node ${node.path}` });
}

/** An overlay's properties, in which phandles are rewritten. The overlay itself stays as it was read. */
class Values {
  readonly #copies = new Map<Uint8Array, Uint8Array>();

  of(value: Uint8Array): Uint8Array {
    return this.#copies.get(value) ?? value;
  }

  set({ value, offset }: Cell, phandle: number): void {
    const copy = this.#copies.get(value) ?? value.slice();
    new DataView(copy.buffer).setUint32(offset, phandle);
    this.#copies.set(value, copy);
  }
}

interface Cell {
  readonly value: Uint8Array;
  readonly offset: number;
}

/** The cell that an entry of the table `fixups` names. */
function cellOf(overlay: DeviceTree, fixups: TreeNode, path: string, name: string, offset: number): Cell {
  const value = overlay.nodeAt(path)?.properties.get(name);
  if (value && offset + 4 <= value.length) return { value, offset };
  return refuse(fixups, `the overlay is damaged: a fix-up names no cell of ${path}:${name}`);
}

/** `__fixups__`: the references to the base's labels. */
function resolveLabels(base: DeviceTree, overlay: DeviceTree, values: Values): void {
  const fixups = overlay.nodeAt("/__fixups__");
  if (!fixups) return;
  const labels = readLabels(base);
  for (const label of fixups.properties.keys()) {
    const node = labels.get(label);
    const phandle = node && phandleOf(node);
    if (!phandle) {
      throw new InputError(
        labels.size > 0
          ? `it refers to &${label}, which the board's tree lacks${didYouMean(label, labels.keys())}`
          : `it refers to &${label}, and the board's tree has no labels; give its DTS, or build it with DTC_FLAGS=-@`,
      );
    }
    for (const place of readStrings(fixups, label)) {
      const [, path = place, name = "", offset] = /^([^:]*):([^:]*):(\d+)$/.exec(place) ?? [];
      values.set(cellOf(overlay, fixups, path, name, Number(offset)), phandle);
    }
  }
}

/** The overlay's own phandles, and its references to them, which `__local_fixups__` lists. */
function localCells(overlay: DeviceTree): Cell[] {
  const table = "/__local_fixups__";
  return overlay.nodes.flatMap((node) => {
    const isEntry = `${node.path}/`.startsWith(`${table}/`);
    return [...node.properties].flatMap(([name, value]) => {
      if (!isEntry) return /^(linux,)?phandle$/.test(name) && value.length >= 4 ? { value, offset: 0 } : [];
      const path = node.path.slice(table.length) || "/";
      return readCells(node, name).map((offset) => cellOf(overlay, node, path, name, offset));
    });
  });
}

/**
 * The tree that a boot loader makes of a base and an overlay, as `fdt_overlay_apply()` does. Neither input
 * changes.
 */
export function applyOverlay(base: DeviceTree, overlay: DeviceTree): DeviceTree {
  if (!isOverlay(overlay)) throw new InputError("this tree is no overlay: its source would say /plugin/;");
  const values = new Values();
  resolveLabels(base, overlay, values);
  const locals = localCells(overlay);
  const isLocal = new Set(locals.map(({ value }) => value));
  const draft = new DraftTree(base);
  const aliases = readAliases(base);
  /** Where each node of the overlay ends up. */
  const placed = new Map<TreeNode, string>();

  function targetOf(fragment: TreeNode): string | undefined {
    const target = fragment.properties.get("target");
    if (target) {
      const phandle = cellAt(values.of(target), 0);
      const own = isLocal.has(target) && overlay.nodeWithPhandle(phandle);
      if (own) return placed.get(own);
      return base.nodeWithPhandle(phandle)?.path ?? refuse(fragment, "its target is not in the board's tree");
    }
    const wanted = readString(fragment, "target-path") ?? refuse(fragment, "it has no target or target-path");
    const [first = "", ...rest] = wanted.split("/");
    const path = draft.find(first ? [aliases.get(first)?.path ?? wanted, ...rest].join("/") : wanted);
    const paths = () => base.nodes.map((node) => node.path);
    return path ?? refuse(fragment, `the board's tree has no node ${wanted}${didYouMean(wanted, paths())}`);
  }

  function place(node: TreeNode, path: string): void {
    placed.set(node, path);
    for (const child of node.children) place(child, draft.child(path, child.name));
  }

  // A fragment may aim at a node of a later one, so those that found no place get a second turn. What is
  // left then aims into a dormant fragment.
  for (const fragment of [...overlay.root.children, ...overlay.root.children]) {
    const content = childNamed(fragment, CONTENT);
    const target = content && !placed.has(content) && targetOf(fragment);
    if (target) place(content, target);
  }

  // A node that has a phandle keeps it, since the base refers to it. New ones follow the base's highest.
  const highest = base.nodes.reduce((most, node) => Math.max(most, phandleOf(node) ?? 0), 0);
  const phandles = new Map<string, number>();
  for (const cell of locals) {
    const own = cellAt(cell.value, cell.offset);
    const node = overlay.nodeWithPhandle(own);
    const path = node && placed.get(node);
    const known = path && base.nodeAt(path);
    const phandle = (path && phandles.get(path)) || (known && phandleOf(known)) || highest + own;
    if (path) phandles.set(path, phandle);
    values.set(cell, phandle);
  }

  for (const [node, path] of placed) {
    for (const [name, value] of node.properties) draft.set(path, name, values.of(value));
  }
  for (const [label, node] of readLabels(overlay)) {
    const path = placed.get(node);
    if (path) draft.set(draft.child("/", "__symbols__"), label, new TextEncoder().encode(`${path}\0`));
  }
  return draft.finish();
}

import { InputError } from "../../text/input-error.js";
import { addressCellsOf } from "./address.js";
import { cellAt } from "./bytes.js";
import { type PhandleEntry, readPhandle, readPhandles } from "./phandles.js";
import { isAvailable, readCells, readU32 } from "./properties.js";
import type { DeviceTree, TreeNode } from "./tree.js";

/** Far more steps than any real interrupt takes on its way to a controller. */
const MAX_STEPS = 128;

/** An interrupt as one node of the interrupt tree sees it. */
interface Interrupt {
  readonly at: TreeNode;
  readonly address: readonly number[];
  readonly specifier: readonly number[];
}

/** A table from `interrupt-map`: each key is a unit address followed by a specifier. */
interface InterruptMap {
  readonly addressCells: number;
  readonly mask: readonly number[];
  readonly rows: ReadonlyMap<string, Interrupt>;
  readonly parents: readonly TreeNode[];
}

const maps = new WeakMap<TreeNode, InterruptMap>();

function goesInCircles(node: TreeNode, property: string): never {
  throw new InputError(`${property} leads round in a loop and reaches no interrupt controller`, {
    place: `node ${node.path}`,
  });
}

/** `of_irq_find_parent()`. */
function interruptParent(tree: DeviceTree, node: TreeNode): TreeNode | undefined {
  let each: TreeNode | undefined = node;
  for (let step = 0; step < MAX_STEPS; step++) {
    each = each.properties.has("interrupt-parent")
      ? readPhandle(tree, each, "interrupt-parent")
      : each.parent;
    if (!each || each.properties.has("#interrupt-cells")) return each;
  }
  return goesInCircles(node, "interrupt-parent");
}

/** `of_irq_parse_imap_parent()`, for every row. */
function readMap(tree: DeviceTree, nexus: TreeNode): InterruptMap {
  const cells = readCells(nexus, "interrupt-map");
  const addressCells = addressCellsOf(nexus);
  const keyCells = addressCells + (readU32(nexus, "#interrupt-cells") ?? cells.length);
  const mask = readCells(nexus, "interrupt-map-mask");
  const rows = new Map<string, Interrupt>();
  const parents = new Set<TreeNode>();
  for (let row = 0; row + keyCells < cells.length; ) {
    const parent = tree.nodeWithPhandle(cells[row + keyCells] ?? 0);
    const specifierCells = parent && readU32(parent, "#interrupt-cells");
    if (!parent || specifierCells === undefined) break;
    const address = row + keyCells + 1;
    const specifier = address + (readU32(parent, "#address-cells") ?? 0);
    const end = specifier + specifierCells;
    if (end > cells.length) break;
    const key = masked(cells.slice(row, row + keyCells), mask);
    if (!rows.has(key) && isAvailable(parent)) {
      rows.set(key, {
        at: parent,
        address: cells.slice(address, specifier),
        specifier: cells.slice(specifier, end),
      });
    }
    parents.add(parent);
    row = end;
  }
  return { addressCells, mask, rows, parents: [...parents] };
}

const masked = (key: readonly number[], mask: readonly number[]) =>
  key.map((cell, i) => cell & (mask[i] ?? -1)).join();

function mapOf(tree: DeviceTree, nexus: TreeNode): InterruptMap {
  const map = maps.get(nexus) ?? readMap(tree, nexus);
  maps.set(nexus, map);
  return map;
}

/** The interrupt parents that a node's `interrupt-map` names. */
export const interruptMapParents = (tree: DeviceTree, nexus: TreeNode): readonly TreeNode[] =>
  mapOf(tree, nexus).parents;

/** The kernel's `MAX_PHANDLE_ARGS`. */
const MAX_CELLS = 16;

/** `of_irq_parse_raw()`. A controller that has a map of its own keeps what the map does not pass on. */
function controllerOf(tree: DeviceTree, device: TreeNode, first: Interrupt): TreeNode | undefined {
  let interrupt = first;
  for (let step = 0; step < MAX_STEPS; step++) {
    const { at, address, specifier } = interrupt;
    const isController = at.properties.has("interrupt-controller");
    let next: Interrupt | undefined;
    if (at.properties.has("interrupt-map")) {
      const { addressCells, mask, rows } = mapOf(tree, at);
      if (addressCells + specifier.length > MAX_CELLS) return undefined;
      const unit = Array.from({ length: addressCells }, (_, i) => address[i] ?? 0);
      next = rows.get(masked([...unit, ...specifier], mask));
      if (next?.at === at) return at;
    } else if (!isController) {
      const parent = interruptParent(tree, at);
      next = parent && { at: parent, address, specifier };
    }
    if (!next) return isController ? at : undefined;
    interrupt = next;
  }
  return goesInCircles(device, "the interrupt tree");
}

function plainInterrupts(tree: DeviceTree, node: TreeNode): PhandleEntry[] {
  const target = interruptParent(tree, node);
  const width = target && readU32(target, "#interrupt-cells");
  if (!target || !width) return [];
  const cells = readCells(node, "interrupts");
  const length = Math.floor(cells.length / width);
  return Array.from({ length }, (_, index) => ({
    target,
    index,
    args: cells.slice(index * width, (index + 1) * width),
  }));
}

/** `of_irq_parse_one()`, for every interrupt of a node: the controller that each ends at. */
export function interruptControllers(tree: DeviceTree, node: TreeNode): PhandleEntry[] {
  const entries = node.properties.has("interrupts-extended")
    ? readPhandles(tree, node, "interrupts-extended", "#interrupt-cells")
    : plainInterrupts(tree, node);
  const reg = node.properties.get("reg") ?? new Uint8Array();
  const address = [cellAt(reg, 0), cellAt(reg, 4), cellAt(reg, 8)];
  const ends: PhandleEntry[] = [];
  for (const { target, args, index } of entries) {
    const controller = controllerOf(tree, node, { at: target, address, specifier: args });
    if (!controller) break;
    ends.push({ target: controller, args, index });
  }
  return ends;
}

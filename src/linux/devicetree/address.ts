import { InputError } from "../../text/input-error.js";
import { counted } from "../../text/styled.js";
import { cellAt } from "./bytes.js";
import { TREE_LIMITS } from "./limits.js";
import { perNode } from "./per-node.js";
import { readString, readU32 } from "./properties.js";
import { closest, type TreeNode } from "./tree.js";

const MAX_ADDRESS_CELLS = 4;
const PCI_IO_SPACE = 1;

/** How a bus writes its children's addresses: the kernel's `struct of_bus`. */
interface Bus {
  readonly addressCells: number;
  readonly sizeCells: number;
  /** Where the first cell holds flags, the part of them that names an address space. */
  readonly space: ((flags: number) => number) | undefined;
}

interface Address {
  readonly flags: number;
  readonly offset: bigint;
}

function inherited(bus: TreeNode, name: string): number {
  const holder = closest(bus, (node) => node.properties.has(name));
  return (holder && readU32(holder, name)) ?? 1;
}

/** `of_bus_n_addr_cells()`. */
export const addressCellsOf = (bus: TreeNode): number => inherited(bus, "#address-cells");

/** `of_match_bus()`, or nothing if the bus's cell counts allow no translation. */
function busOf(node: TreeNode): Bus | undefined {
  const type = readString(node, "device_type");
  if (type === "pci" || type === "pciex") {
    return { addressCells: 3, sizeCells: 2, space: (flags) => Number(((flags >>> 24) & 3) === PCI_IO_SPACE) };
  }
  if (node.name === "isa" || node.name.startsWith("isa@")) {
    return { addressCells: 2, sizeCells: 1, space: (flags) => flags & 1 };
  }
  const addressCells = addressCellsOf(node);
  const sizeCells = inherited(node, "#size-cells");
  if (addressCells < 1 || addressCells > MAX_ADDRESS_CELLS || sizeCells < 1) return undefined;
  return { addressCells, sizeCells, space: addressCells === 3 ? (flags) => flags : undefined };
}

/** `of_read_number()`: only the last two cells fit. */
function numberAt(bytes: Uint8Array, cell: number, count: number): bigint {
  const last = 4 * (cell + count - 1);
  const low = BigInt(cellAt(bytes, last));
  return count > 1 ? (BigInt(cellAt(bytes, last - 4)) << 32n) | low : low;
}

function addressAt(bytes: Uint8Array, cell: number, bus: Bus): Address {
  const flagCells = bus.space ? 1 : 0;
  return {
    flags: bus.space ? cellAt(bytes, 4 * cell) : 0,
    offset: numberAt(bytes, cell + flagCells, bus.addressCells - flagCells),
  };
}

const rowWidth = (inner: Bus, outer: Bus) => inner.addressCells + outer.addressCells + inner.sizeCells;

/** `of_translate_one()`. */
function throughRanges(address: Address, ranges: Uint8Array, inner: Bus, outer: Bus): Address | undefined {
  if (ranges.length === 0) return address;
  const width = rowWidth(inner, outer);
  for (let cell = 0; 4 * (cell + width) <= ranges.length; cell += width) {
    const from = addressAt(ranges, cell, inner);
    const size = numberAt(ranges, cell + width - inner.sizeCells, inner.sizeCells);
    const within = address.offset - from.offset;
    if (within < 0n || within >= size || inner.space?.(from.flags) !== inner.space?.(address.flags)) continue;
    const to = addressAt(ranges, cell + inner.addressCells, outer);
    return {
      flags: to.flags,
      offset: BigInt.asUintN(32 * Math.min(outer.addressCells, 2), to.offset + within),
    };
  }
  return undefined;
}

/** `of_translate_address()`: the CPU's address for the node's first `reg`, if it has one. */
export const translateAddress = perNode((node): bigint | undefined => {
  const reg = node.properties.get("reg");
  let bridge = node.parent;
  let bus = reg && bridge && busOf(bridge);
  if (!reg || !bridge || !bus) return undefined;
  let address: Address | undefined = addressAt(reg, 0, bus);
  for (let rows = 0; address && bridge.parent; bridge = bridge.parent) {
    const ranges = bridge.properties.get("ranges");
    const outer = busOf(bridge.parent);
    if (!ranges || !outer) return undefined;
    rows += ranges.length / (4 * rowWidth(bus, outer));
    if (rows > TREE_LIMITS.rangesRows) {
      const reason = `the ranges above it have more than ${counted(TREE_LIMITS.rangesRows, "row")}`;
      throw new InputError(reason, { place: `node ${node.path}` });
    }
    address = throughRanges(address, ranges, bus, outer);
    bus = outer;
  }
  return address?.offset;
});

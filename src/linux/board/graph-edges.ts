import type { TreeNode } from "../devicetree/tree.js";
import type { Board, BoardDevice, BoardLink, DriverWait } from "./board.js";

/** All of a consumer's references to one supplier through properties of one name. */
export type Edge = Pick<
  BoardLink,
  "consumer" | "supplier" | "property" | "enforced" | "inCycle" | "driverWaits" | "through"
>;

const PATIENCE: Record<DriverWait, number> = { never: 0, "until-timeout": 1, always: 2 };

function merged(a: Edge, b: Edge): Edge {
  return {
    ...a,
    enforced: a.enforced || b.enforced,
    inCycle: !a.enforced && !b.enforced && (a.inCycle || b.inCycle),
    driverWaits: PATIENCE[a.driverWaits] >= PATIENCE[b.driverWaits] ? a.driverWaits : b.driverWaits,
  };
}

/** A device's edges, supplier by supplier. Suppliers that are set up early are left out. */
function edgesBySupplier(board: Board, consumer: BoardDevice): Edge[][] {
  const suppliers = new Map<TreeNode, Map<string, Edge>>();
  for (const link of board.linksFrom(consumer)) {
    if (link.supplier.kind === "early") continue;
    const edges = suppliers.get(link.supplier.node) ?? new Map<string, Edge>();
    const known = edges.get(link.property);
    suppliers.set(link.supplier.node, edges.set(link.property, known ? merged(known, link) : link));
  }
  return [...suppliers.values()].map((edges) => [...edges.values()]);
}

export const edgesOf = (board: Board): Edge[] =>
  board.devices.flatMap((device) => edgesBySupplier(board, device).flat());

/** One edge for each supplier of a device, with the names of all its properties. */
export function suppliersOf(board: Board, consumer: BoardDevice): Edge[] {
  return edgesBySupplier(board, consumer).map((edges) => ({
    ...edges.reduce(merged),
    property: edges.map(({ property }) => property).join(", "),
  }));
}

/** Whether the consumer waits for the supplier at all, be it fw_devlink or its driver that makes it. */
export const holdsBack = (edge: Edge): boolean => edge.enforced || edge.driverWaits !== "never";

export const supplierName = ({ supplier }: Edge): string =>
  supplier.kind === "device" ? supplier.device.name : supplier.node.path;

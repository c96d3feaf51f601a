import type { Board } from "./board.js";
import { type Edge, edgesOf } from "./graph-edges.js";

/** A board as `reprobe graph --json` prints it. Devices are referred to by the paths of their nodes. */
export function graphJson(board: Board) {
  const edges = edgesOf(board);
  return {
    devices: board.devices.map(({ name, node, bus, parent, populated, nameIsCertain, needsDriver }) => ({
      name,
      node: node.path,
      bus,
      parent: parent?.node.path ?? null,
      populated,
      nameIsCertain,
      needsDriver,
    })),
    links: edges
      .filter(({ supplier }) => supplier.kind === "device")
      .map(({ supplier, consumer, property, enforced, inCycle, driverWaits }) => ({
        supplier: supplier.node.path,
        consumer: consumer.node.path,
        property,
        enforced,
        inCycle,
        driverWaits,
      })),
    missing: edges.filter(({ supplier }) => supplier.kind !== "device").map(missing),
  };
}

const missing = ({ supplier, consumer, property, driverWaits }: Edge) => ({
  supplier: supplier.node.path,
  consumer: consumer.node.path,
  property,
  reason: supplier.kind,
  driverWaits,
});

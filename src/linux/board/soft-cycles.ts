import { perNode } from "../devicetree/per-node.js";
import { has, readStrings } from "../devicetree/properties.js";
import { isWithin, type TreeNode } from "../devicetree/tree.js";
import { Digraph } from "./cycles.js";
import type { BoardDevice } from "./device.js";
import type { BoardLink } from "./link.js";

/** A test that also holds if one of the node's children passes it. */
const itselfOrAChild = (test: (node: TreeNode) => boolean) =>
  perNode((node) => test(node) || node.children.some(test));

const isPhy = itselfOrAChild((node) => has(node, "#phy-cells"));
const isRegulator = itselfOrAChild(
  (node) => node.name.startsWith("regulator") || has(node, "regulator-name"),
);

const WIRING = new Set(["GPIO", "regulator", "power sequence"]);

/** Whether drivers are known to get by without this supplier where waiting would be a deadlock. */
function givesWay({ consumer, from, property, resource, supplier, through, holdsMatch }: BoardLink): boolean {
  // Nothing gets the driver core past an ID that it cannot read, or the pins of a bank that has no supply.
  if (holdsMatch || through?.resource === "pin group") return false;
  if (from !== consumer.node) return true;
  // A driver may make its children before it asks them for anything, but it asks for its wiring first.
  if (isWithin(supplier.node, consumer.node) && !WIRING.has(resource)) return true;
  // A PHY takes what its own controller provides only when that controller starts it.
  if (isPhy(from) && (resource === "clock" || resource === "reset")) return true;
  if (resource === "clock") return has(from, "#clock-cells") || property !== "clocks";
  // `regulator_register()` resolves a regulator's own supply later if it has to.
  if (resource === "regulator") return isRegulator(from);
  // Paths beside `dma-mem` describe a device's memory clients, and the firmware that clocks that memory asks for none.
  if (resource === "interconnect") return readStrings(from, "interconnect-names").includes("dma-mem");
  return resource === "endpoint" || resource === "pin controller";
}

/** Takes the waits that give way out of every cycle of waits. A cycle that is left is a real deadlock. */
export function breakSoftCycles(devices: readonly BoardDevice[], links: readonly BoardLink[]): BoardLink[] {
  const graph = new Digraph<TreeNode>();
  for (const { node, parent, populated } of devices) {
    if (parent && populated === "parent-probe") graph.addEdge(node, parent.node);
  }
  for (const { consumer, supplier, enforced, driverWaits } of links) {
    if (enforced || driverWaits !== "never") graph.addEdge(consumer.node, supplier.node);
  }
  const inOneCycle = graph.findCycles();
  return links.map((link) =>
    !link.enforced && inOneCycle(link.consumer.node, link.supplier.node) && givesWay(link)
      ? { ...link, driverWaits: "never", failsAtTimeout: false }
      : link,
  );
}

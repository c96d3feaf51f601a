import { InputError } from "../../text/input-error.js";
import { counted } from "../../text/styled.js";
import { TREE_LIMITS } from "../devicetree/limits.js";
import type { PhandleEntry } from "../devicetree/phandles.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import { findScalers } from "./cpufreq.js";
import type { BoardDevice, Owner } from "./device.js";
import { entryNames } from "./entries.js";
import type { BoardLink, LinkEntry } from "./link.js";
import { portParent, type SupplierBinding, supplierBinding } from "./supplier-bindings.js";
import { unstatedWaits } from "./unstated-waits.js";

/** A link as the tree states it, before anything is decided about it. */
export interface Reference
  extends Pick<BoardLink, "consumer" | "from" | "property" | "target" | "entries" | "supplier"> {
  readonly binding: Omit<SupplierBinding, "targets">;
  /** Whether the property's list has an empty slot, `<0>`. */
  readonly hasGap: boolean;
}

/** A property's entries by their target. `isPastGap`: the first of them comes after an empty slot. */
function byTarget(node: TreeNode, property: string, all: readonly PhandleEntry[]) {
  const groups = new Map<TreeNode, { entries: LinkEntry[]; isPastGap: boolean }>();
  const nameOf = entryNames(node, property);
  let hasGap = false;
  let previous = -1;
  for (const { target, index, args } of all) {
    hasGap ||= index > previous + 1;
    previous = index;
    const group = groups.get(target) ?? { entries: [], isPastGap: hasGap };
    if (group.entries.at(-1)?.index !== index) group.entries.push({ index, name: nameOf(index), args });
    groups.set(target, group);
  }
  return { groups, hasGap };
}

/** Every reference from a device, or from a part of it, to a node that the device does not own. */
export function findReferences(
  tree: DeviceTree,
  devices: readonly BoardDevice[],
  ownerOf: (node: TreeNode) => Owner,
): Reference[] {
  const references: Reference[] = [];
  const scalers = findScalers(tree);
  const unstatedOf = unstatedWaits(devices);

  function add(reference: Omit<Reference, "supplier">): void {
    const supplier = ownerOf(reference.target);
    if (supplier.node === reference.consumer.node) return;
    if (references.push({ ...reference, supplier }) <= TREE_LIMITS.references) return;
    throw new InputError(
      `the tree has more than ${counted(TREE_LIMITS.references, "reference")} to suppliers`,
      {
        place: `node ${reference.from.path}`,
      },
    );
  }

  for (const node of tree.nodes) {
    const scaler = scalers.get(node);
    const owner = ownerOf(scaler?.node ?? node);
    if (owner.kind !== "device") continue;
    const consumer = owner.device;
    for (const { word, resource, target } of node === consumer.node ? unstatedOf(consumer) : []) {
      const binding = { resource, fwDevlink: "unknown", driverWaits: "always" } as const;
      add({ consumer, from: node, property: word, target, entries: [], binding, hasGap: false });
    }
    for (const property of node.properties.keys()) {
      const stated = supplierBinding(property);
      if (!stated || (scaler && !scaler.takes.test(property))) continue;
      // `get_con_dev`: an endpoint speaks for the node whose port it is.
      const from = property === "remote-endpoint" ? (portParent(node) ?? node) : node;
      const { groups, hasGap } = byTarget(node, property, stated.targets(tree, node, property));
      for (const [target, { entries, isPastGap }] of groups) {
        // `of_link_property()` takes an empty slot for the end of the list, and never sees a CPU.
        const binding = isPastGap || scaler ? ({ ...stated, fwDevlink: "unknown" } as const) : stated;
        add({ consumer, from, property, target, entries, binding, hasGap });
      }
    }
  }
  return references;
}

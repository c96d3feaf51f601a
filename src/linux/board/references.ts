import { InputError } from "../../text/input-error.js";
import { counted } from "../../text/styled.js";
import { TREE_LIMITS } from "../devicetree/limits.js";
import { compatibles } from "../devicetree/properties.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import { isScalingProperty, scalingCpus } from "./cpufreq.js";
import type { BoardDevice, Owner } from "./device.js";
import type { BoardLink } from "./link.js";
import { PARENT_DRIVER, portParent, type SupplierBinding, supplierBinding } from "./supplier-bindings.js";

/** A link as the tree states it, before anything is decided about it. */
export interface Reference extends Pick<BoardLink, "consumer" | "from" | "property" | "target" | "supplier"> {
  readonly binding: SupplierBinding;
}

/** A `simple-mfd`'s children exist before it is bound. Unless it is a syscon, they cannot work until then. */
function needsParentDriver({ parent, populated }: BoardDevice): boolean {
  if (!parent?.needsDriver || populated !== "boot") return false;
  const strings = compatibles(parent.node);
  return strings.includes("simple-mfd") && !strings.includes("syscon");
}

/** The properties of a node that name suppliers. `parent` stands in for the one that trees leave unsaid. */
function supplierProperties(node: TreeNode, device: BoardDevice): [string, SupplierBinding][] {
  const found: [string, SupplierBinding][] = [];
  if (node === device.node && needsParentDriver(device)) found.push(["parent", PARENT_DRIVER]);
  for (const property of node.properties.keys()) {
    const binding = supplierBinding(property);
    if (binding) found.push([property, binding]);
  }
  return found;
}

/** Every reference from a device, or from a part of it, to a node that the device does not own. */
export function findReferences(tree: DeviceTree, ownerOf: (node: TreeNode) => Owner): Reference[] {
  const references: Reference[] = [];
  const cpus = new Set(scalingCpus(tree));
  const [firstCpu] = cpus;
  for (const node of tree.nodes) {
    const isCpu = firstCpu !== undefined && cpus.has(node);
    const owner = ownerOf(isCpu ? firstCpu : node);
    if (owner.kind !== "device") continue;
    for (const [property, binding] of supplierProperties(node, owner.device)) {
      if (isCpu && !isScalingProperty(property)) continue;
      // `get_con_dev`: an endpoint speaks for the node whose port it is.
      const from = property === "remote-endpoint" ? (portParent(node) ?? node) : node;
      for (const target of new Set(binding.targets(tree, node, property))) {
        const supplier = ownerOf(target);
        if (supplier.node === owner.node) continue;
        references.push({ consumer: owner.device, from, property, target, supplier, binding });
      }
      if (references.length > TREE_LIMITS.references) {
        throw new InputError(
          `the tree has more than ${counted(TREE_LIMITS.references, "reference")} to suppliers`,
          {
            place: `node ${node.path}`,
          },
        );
      }
    }
  }
  return references;
}

import { readPhandles } from "../devicetree/phandles.js";
import { compatibles } from "../devicetree/properties.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import { Digraph } from "./cycles.js";
import type { BoardDevice } from "./device.js";
import { isMarkedInitialised } from "./early.js";
import type { CodeFor } from "./known-code.js";
import type { BoardLink } from "./link.js";
import type { Reference } from "./references.js";

type Verdict = Pick<BoardLink, "inCycle" | "enforced">;

/** `of_link_property()`: the references that become fwnode links. */
function fwnodeLinks(tree: DeviceTree, references: readonly Reference[]): Reference[] {
  const postInit = new Map<TreeNode, Set<TreeNode>>();
  for (const node of tree.nodes.filter((each) => each.properties.has("post-init-providers"))) {
    postInit.set(node, new Set(readPhandles(tree, node, "post-init-providers").map(({ target }) => target)));
  }
  return references.filter(
    ({ binding, from, supplier, target }) =>
      binding.fwDevlink === "required" &&
      (supplier.kind === "device" || supplier.kind === "not-populated") &&
      !postInit.get(from)?.has(target),
  );
}

/**
 * `fw_devlink_create_devlink()` makes no link to a supplier that was set up early and is not bound yet.
 * Only a consumer that a probe registers can come late enough to find it bound.
 */
function mightNeverProbe({ consumer, supplier, target }: Reference, codeFor: CodeFor): boolean {
  if (supplier.kind === "device" && !supplier.device.needsDriver) return true;
  return (
    consumer.populated === "boot" &&
    target === supplier.node &&
    isMarkedInitialised(codeFor(compatibles(target)))
  );
}

/** What fw_devlink makes of each reference. */
export function fwDevlink(
  tree: DeviceTree,
  devices: readonly BoardDevice[],
  references: readonly Reference[],
  codeFor: CodeFor,
): (reference: Reference) => Verdict {
  const links = new Set(fwnodeLinks(tree, references));

  // `__fw_devlink_relax_cycles()` walks from a node to its suppliers, and to the device above it.
  const graph = new Digraph<TreeNode>();
  for (const { node, parent } of devices) if (parent) graph.addEdge(node, parent.node);
  for (const { from, target, supplier } of links) {
    graph.addEdge(from, target);
    if (target !== supplier.node) graph.addEdge(target, supplier.node);
  }
  const inOneCycle = graph.findCycles();

  return (reference) => {
    if (!links.has(reference)) return { inCycle: false, enforced: false };
    const inCycle = inOneCycle(reference.from, reference.target);
    // A part's references only hold back the supplier's `sync_state()`.
    const isOwnLink = reference.from === reference.consumer.node;
    return { inCycle, enforced: isOwnLink && !inCycle && !mightNeverProbe(reference, codeFor) };
  };
}

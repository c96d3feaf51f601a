import { stdoutNode } from "../devicetree/aliases.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import type { BoardDevice, Owner } from "./device.js";
import { driverWait, isNeededForId } from "./driver-waits.js";
import { fwDevlink } from "./fw-devlink.js";
import { indirectLinks } from "./indirect-waits.js";
import type { CodeFor } from "./known-code.js";
import type { BoardLink } from "./link.js";
import { findReferences } from "./references.js";
import { breakSoftCycles } from "./soft-cycles.js";

/** Every reference of every device, with what fw_devlink and the device's own driver make of it. */
export function deriveLinks(
  tree: DeviceTree,
  devices: readonly BoardDevice[],
  ownerOf: (node: TreeNode) => Owner,
  codeFor: CodeFor,
): BoardLink[] {
  const references = findReferences(tree, devices, ownerOf);
  const verdictOn = fwDevlink(tree, devices, references, codeFor);
  const stdout = stdoutNode(tree);
  const links = references.map((reference): BoardLink => {
    const { consumer, from, property, target, entries, supplier, binding } = reference;
    const { inCycle, enforced } = verdictOn(reference);
    const habit = driverWait(reference, codeFor);
    const holdsMatch = habit !== "never" && isNeededForId(reference);
    const driverWaits = holdsMatch ? "always" : habit;
    return {
      consumer,
      from,
      property,
      resource: binding.resource,
      target,
      entries,
      supplier,
      parsed: binding.fwDevlink !== "unknown",
      inCycle,
      enforced,
      driverWaits,
      // `platform_probe()` passes on the error of `dev_pm_domain_attach()`. The other callers drop theirs.
      failsAtTimeout: driverWaits === "until-timeout" && property === "power-domains",
      holdsMatch,
      bestEffort: consumer.node === stdout,
    };
  });
  return breakSoftCycles(devices, links.concat(indirectLinks(links)));
}

import type { Kernel } from "../kernel/kernel.js";
import type { FirmwareLink } from "../specs.js";
import { setLink } from "./links.js";

/**
 * A removed device's node keeps the firmware links that it had left, and a cycle can run through those too.
 */
function dependenciesOf(kernel: Kernel, device: string): string[] {
  const record = kernel.devices.get(device)?.record;
  if (!record) return kernel.globals.orphanedNodes.get(device)?.unlinked.map((link) => link.supplier) ?? [];
  const { unlinked, suppliers, parent } = record;
  const links = [...unlinked, ...suppliers.filter((link) => link.cycle || !link.syncOnly)];
  return [...links.map((link) => link.supplier), ...(parent === null ? [] : [parent])];
}

/** The devices on any way from `supplier` back to `consumer`, both included. Empty if there is none. */
function waysBack(kernel: Kernel, consumer: string, supplier: string): Set<string> {
  const hasNoDriver = kernel.device(consumer).linkState === "no-driver";
  const dependents = new Map<string, string[]>([[supplier, []]]);
  for (const name of dependents.keys()) {
    const record = kernel.devices.get(name)?.record;
    // What has bound without the consumer does not need it.
    if (name === consumer || (hasNoDriver && record?.linkState === "bound")) continue;
    for (const next of dependenciesOf(kernel, name)) {
      if (!dependents.has(next)) dependents.set(next, []);
      dependents.get(next)?.push(name);
    }
  }
  const onAWay = new Set(dependents.has(consumer) ? [consumer] : []);
  for (const name of onAWay) for (const dependent of dependents.get(name) ?? []) onAWay.add(dependent);
  return onAWay;
}

type IsInCycle = (consumer: string, supplier: string) => boolean;

/** The kernel's search takes exponential time. Beyond this many visits, every link among `members` counts. */
const MOST_VISITS = 1_000;

/** The kernel follows only ways that pass no device twice, so a loop that hangs off one is not relaxed. */
function onSimpleWays(
  kernel: Kernel,
  consumer: string,
  supplier: string,
  members: Set<string>,
): IsInCycle | undefined {
  const found = new Map<string, Set<string>>();
  const unvisited = new Set(members);
  let visits = 0;
  function leadsBack(name: string): boolean {
    if (name === consumer) return true;
    if (!unvisited.has(name) || ++visits > MOST_VISITS) return false;
    unvisited.delete(name);
    const onward = dependenciesOf(kernel, name).filter(leadsBack);
    unvisited.add(name);
    found.set(name, new Set([...(found.get(name) ?? []), ...onward]));
    return onward.length > 0;
  }
  leadsBack(supplier);
  return visits > MOST_VISITS ? undefined : (from, to) => found.get(from)?.has(to) === true;
}

/**
 * __fw_devlink_relax_cycles(): whether a link would close a cycle, in which case the other links are relaxed.
 */
export function relaxCycles(kernel: Kernel, consumer: string, supplier: string): boolean {
  const members = waysBack(kernel, consumer, supplier);
  if (members.size === 0) return false;
  const exactly = kernel.profile.relaxesSideLoops
    ? undefined
    : onSimpleWays(kernel, consumer, supplier, members);
  const isInCycle: IsInCycle = exactly ?? ((_, to) => members.has(to));
  for (const member of members) {
    if (member === consumer) continue;
    const marked = (links: readonly FirmwareLink[]) =>
      links.map((link) => (isInCycle(member, link.supplier) ? { ...link, cycle: true } : link));
    const { orphanedNodes } = kernel.globals;
    const orphan = orphanedNodes.get(member);
    if (orphan) {
      kernel.set({
        orphanedNodes: orphanedNodes.set(member, { ...orphan, unlinked: marked(orphan.unlinked) }),
      });
      continue;
    }
    const { unlinked, suppliers } = kernel.device(member);
    kernel.update(member, { unlinked: marked(unlinked) });
    for (const link of suppliers) {
      if (link.inferred && !link.syncOnly && isInCycle(member, link.supplier)) {
        setLink(kernel, link, { syncOnly: true, autoprobe: false, cycle: true });
      }
    }
  }
  return true;
}

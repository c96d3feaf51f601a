import type { TreeNode } from "../devicetree/tree.js";
import type { BoardDevice, Owner } from "./device.js";

/**
 * What the consumer's own probe does while the supplier is missing, so with fw_devlink off or after the
 * timeout has dropped the link.
 *
 * - `always`: it defers for ever.
 * - `until-timeout`: it defers through `driver_deferred_probe_check_state()`.
 * - `never`: it binds without the supplier.
 */
export type DriverWait = "always" | "until-timeout" | "never";

/** One entry of a property, such as the second clock. */
export interface LinkEntry {
  readonly index: number;
  /** What the driver calls it: from `clock-names` and its like, `vmmc` for `vmmc-supply`, a DAI link's name. */
  readonly name: string | undefined;
  /** The cells after the phandle. */
  readonly args: readonly number[];
}

/** One reference from a device to a supplier outside itself. */
export interface BoardLink {
  readonly consumer: BoardDevice;
  /**
   * The node that has the property: the consumer's own, or a part of it such as one LED. For a cpufreq driver
   * it is a CPU, and with `through` it is a supplier's.
   */
  readonly from: TreeNode;
  /** Or a word for a wait that no property states, such as `parent`: see `unstated-waits.ts`. */
  readonly property: string;
  /** What is supplied, as a noun: `clock`, `regulator`, `GPIO`. */
  readonly resource: string;
  /** The node that the property points to, such as a pin group. */
  readonly target: TreeNode;
  /** The entries that point to `target`. With `through` they are that link's. */
  readonly entries: readonly LinkEntry[];
  /** The consumer's own link, if it inherits this wait from that link's supplier: a pin bank's regulator. */
  readonly through?: BoardLink;
  /** The owner of `target`. */
  readonly supplier: Owner;
  /** Whether fw_devlink reads this reference at all. */
  readonly parsed: boolean;
  /** Whether fw_devlink finds the link in a cycle, and so relaxes it. */
  readonly inCycle: boolean;
  /** Whether fw_devlink keeps the consumer from probing until the supplier is bound. */
  readonly enforced: boolean;
  readonly driverWaits: DriverWait;
  /** For `until-timeout`: the probe then fails with -ETIMEDOUT, rather than going on without the supplier. */
  readonly failsAtTimeout: boolean;
  /** AMBA needs it to read the device's ID, so the match itself defers, whatever the driver. */
  readonly holdsMatch: boolean;
  /** The consumer is the console, which fw_devlink holds back only for a supplier that a driver matches. */
  readonly bestEffort: boolean;
}

/** The state of a boot in which a link's supplier is not bound. */
export interface WithoutSupplier {
  /** Whether fw_devlink enforces links. */
  readonly fwDevlink: boolean;
  readonly afterTimeout: boolean;
  /** Whether the supplier's device is registered, and no driver matches it. */
  readonly isDriverless: boolean;
  /** Whether its device is not registered, since its parent is not bound. */
  readonly isUnregistered?: boolean | undefined;
}

/** What becomes of the consumer while the supplier is not bound. A simulated boot comes to the same. */
export function waitOf(link: BoardLink, boot: WithoutSupplier): "defers" | "fails" | "goes-on" {
  const { supplier, target, driverWaits } = link;
  // `fw_devlink_no_driver()` drops only device links, and a node below the supplier has none until it binds.
  const isDeviceLink = supplier.kind === "device" && target === supplier.node;
  const isUnmatched = isDeviceLink && boot.isDriverless && !supplier.device.hasBusFallback;
  const isHeld = link.enforced && boot.fwDevlink && !(boot.afterTimeout && isUnmatched);
  const triesAnyway = link.bestEffort && (!isDeviceLink || isUnmatched || boot.isUnregistered);
  if ((isHeld && !triesAnyway) || driverWaits === "always") return "defers";
  if (driverWaits === "never") return "goes-on";
  if (!boot.afterTimeout) return "defers";
  // `really_probe()` takes the failure of a best effort for a deferral.
  return !link.failsAtTimeout ? "goes-on" : isHeld ? "defers" : "fails";
}

const NONE: readonly BoardLink[] = [];

/** An index of links. */
export function linksBy<Key>(
  links: readonly BoardLink[],
  keyOf: (link: BoardLink) => Key,
): (key: Key) => readonly BoardLink[] {
  const index = new Map<Key, BoardLink[]>();
  for (const link of links) {
    const known = index.get(keyOf(link));
    if (known) known.push(link);
    else index.set(keyOf(link), [link]);
  }
  return (key) => index.get(key) ?? NONE;
}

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

/** One reference from a device to a supplier outside itself. */
export interface BoardLink {
  readonly consumer: BoardDevice;
  /** The node that has the property: the consumer's own, or a part of it such as one LED. */
  readonly from: TreeNode;
  /** Or `parent`, where a function of a chip works through the chip's driver. */
  readonly property: string;
  /** What is supplied, as a noun: `clock`, `regulator`, `GPIO`. */
  readonly resource: string;
  /** The node that the property points to, such as a pin group. */
  readonly target: TreeNode;
  /** The owner of `target`. */
  readonly supplier: Owner;
  /** Whether fw_devlink reads this property at all. */
  readonly parsed: boolean;
  /** Whether fw_devlink finds the link in a cycle, and so relaxes it. */
  readonly inCycle: boolean;
  /** Whether fw_devlink keeps the consumer from probing until the supplier is bound. */
  readonly enforced: boolean;
  readonly driverWaits: DriverWait;
  /** For `until-timeout`: the probe then fails with -ETIMEDOUT, rather than going on without the supplier. */
  readonly failsAtTimeout: boolean;
}

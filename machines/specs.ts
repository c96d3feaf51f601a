import type { Errno, ProbeResult } from "./errno.js";

/** Always there, and home to every device and driver that names no other bus. */
export const DEFAULT_BUS = "platform";

export interface BusSpec {
  readonly name: string;
  /** The bus's own probe, called in place of the driver's: its result, or `"driver"` if it hands on. */
  readonly probe?: ProbeResult | "driver" | undefined;
  /** need_parent_lock: a device's parent is locked while the device is probed or unbound. */
  readonly parentLock?: boolean | undefined;
}

/** A device link that a consumer's probe adds. */
export interface ProbeLink {
  readonly supplier: string;
  /** DL_FLAG_AUTOPROBE_CONSUMER */
  readonly autoprobe?: boolean | undefined;
  /** DL_FLAG_AUTOREMOVE_*: the link goes when this end is unbound, and a consumer's also when its probe fails. */
  readonly autoremove?: "consumer" | "supplier" | undefined;
}

/** A dependency that fw_devlink reads from the firmware's description. */
export interface FirmwareLink {
  readonly supplier: string;
  /** The node referred to, which the deferral's reason names while there is no device to link to. */
  readonly node?: string | undefined;
  /** The node lies below the supplier's own, so it is linked only once the supplier has bound. */
  readonly nested?: boolean | undefined;
  /**
   * Known to be part of a cycle, so it never holds the consumer back. Cycles among devices are found without
   * this.
   */
  readonly cycle?: boolean | undefined;
}

export interface DeviceSpec {
  readonly name: string;
  /** Its name unless given. */
  readonly compatible?: readonly string[] | undefined;
  readonly bus?: string | undefined;
  /** Its path in the device tree. */
  readonly node?: string | undefined;
  /** Its probe defers unless all of these are bound. */
  readonly needs?: readonly string[] | undefined;
  /** As `needs` until the timeout; then the probe goes on without them. */
  readonly optional?: readonly string[] | undefined;
  /** As `needs` until the timeout; then the probe fails with ETIMEDOUT. */
  readonly failsWithout?: readonly string[] | undefined;
  /** Then its probe links it to each of these that is registered, and defers unless that is bound. */
  readonly probeLinks?: readonly ProbeLink[] | undefined;
  /** The bus cannot read its id, and so defers every driver's match, until all of these are bound. */
  readonly matchNeeds?: readonly string[] | undefined;
  readonly firmwareLinks?: readonly FirmwareLink[] | undefined;
  /** FWNODE_FLAG_BEST_EFFORT, which the console has: it does not wait for suppliers that have no driver. */
  readonly bestEffort?: boolean | undefined;
  /** Registered at the end of a probe that succeeds, and unregistered in reverse when it is unbound. */
  readonly children?: readonly DeviceSpec[] | undefined;
  /** The children are registered before `needs` is looked at, and unregistered unless the probe succeeds. */
  readonly childrenFirst?: boolean | undefined;
  /** The virtual time that a probe takes. */
  readonly probeMs?: number | undefined;
  /** A probe that has all that it needs fails with this. */
  readonly returns?: Errno | undefined;
  /**
   * Pins are bound before the probe. That defers until `needs` are bound, and then comes to `returns`.
   */
  readonly pins?:
    | { readonly needs?: readonly string[] | undefined; readonly returns?: Errno | undefined }
    | undefined;
  readonly sysfsFails?: boolean | undefined;
  /** Managed resources that the device already holds when it is registered. */
  readonly leftovers?: readonly string[] | undefined;
}

export interface DriverSpec {
  readonly name: string;
  /** Its name unless given. */
  readonly compatible?: readonly string[] | undefined;
  readonly bus?: string | undefined;
  /** `false`: the driver has no probe function. `"code"`: the host's code is its probe. */
  readonly probe?: false | "code" | undefined;
  /** Every probe returns this. */
  readonly returns?: ProbeResult | undefined;
  /** PROBE_PREFER_ASYNCHRONOUS */
  readonly async?: boolean | undefined;
  /** Managed resources that each probe acquires, in order. */
  readonly resources?: readonly string[] | undefined;
  /** The driver has a `sync_state` callback. */
  readonly syncState?: boolean | undefined;
}

export const busOf = (spec: DeviceSpec | DriverSpec): string => spec.bus ?? DEFAULT_BUS;

export const compatibleOf = (spec: DeviceSpec | DriverSpec): readonly string[] =>
  spec.compatible ?? [spec.name];

/** driver_match_device() */
export function matches(device: DeviceSpec, driver: DriverSpec): boolean {
  return (
    busOf(device) === busOf(driver) && compatibleOf(device).some((id) => compatibleOf(driver).includes(id))
  );
}

export const descendantsOf = ({ children = [] }: DeviceSpec): DeviceSpec[] =>
  children.flatMap((child) => [child, ...descendantsOf(child)]);

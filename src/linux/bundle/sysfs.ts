/** One entry of /sys/bus/BUS/devices. */
export interface SysfsDevice {
  readonly bus: string;
  readonly name: string;
  readonly driver: string | undefined;
  /** The path of its `of_node`. Drivers lend their node to devices that they make, so it may be shared. */
  readonly node: string | undefined;
  /** The names of the folders above it in /sys/devices, the nearest first. */
  readonly ancestors: readonly string[];
  /** fw_devlink holds it back for a supplier that has no device yet. */
  readonly waitingForSupplier: boolean;
  readonly modalias: string | undefined;
  /** Its line in the bundle. */
  readonly line: number;
}

/** One entry of /sys/class/devlink. */
export interface SysfsLink {
  readonly supplier: string;
  readonly consumer: string;
  /** `dormant` while the supplier is not bound. */
  readonly status: string;
  /** Such a link holds nothing back. */
  readonly syncStateOnly: boolean;
  readonly line: number;
}

/** The driver core's state when the bundle was collected. */
export interface Sysfs {
  readonly devices: readonly SysfsDevice[];
  readonly links: readonly SysfsLink[];
  /** The loaded modules. */
  readonly modules: readonly string[];
}

import type { TreeNode } from "../devicetree/tree.js";

/** `other` stands for the rarer buses, such as SoundWire and SLIMbus, whose names are not modelled. */
export type BusName =
  | "platform"
  | "amba"
  | "i2c"
  | "spi"
  | "spmi"
  | "mdio"
  | "mipi-dsi"
  | "serial"
  | "sunxi-rsb"
  | "scmi"
  | "dp-aux"
  | "nvmem-layout"
  | "pci"
  | "rpmsg"
  | "apr"
  | "other";

/** A `struct device` that the kernel makes for a node. */
export interface BoardDevice {
  /** The kernel's name for it, unique on the board. */
  readonly name: string;
  /** False where the name rests on the order of probes (a bus without an alias) or on a driver's choice. */
  readonly nameIsCertain: boolean;
  /** No two devices share a node. That of `cpufreq-dt` is the first CPU's. */
  readonly node: TreeNode;
  readonly bus: BusName;
  readonly parent: BoardDevice | undefined;
  /** `boot`: it exists before any driver runs. `parent-probe`: its parent's probe registers it. */
  readonly populated: "boot" | "parent-probe";
  /** False for what works with no driver bound: a plain bus or syscon, a timer, a cache controller. */
  readonly needsDriver: boolean;
  /**
   * `simple-pm-bus` matches it by a later `compatible`, and declines. So it counts as matched when its own
   * driver is absent, and the timeout does not drop its consumers' links.
   */
  readonly hasBusFallback: boolean;
  /** A coprocessor's `firmware-name`: empty where its driver chooses the file. */
  readonly firmware: readonly string[] | undefined;
  /** It is registered only once its parent, a coprocessor, runs its firmware. */
  readonly awaitsFirmware: boolean;
}

export type DeviceName = Pick<BoardDevice, "name" | "nameIsCertain">;

/** What stands behind a node. `node` is the owner's own, so for a pin group it is the pin controller's. */
export type Owner =
  | { readonly kind: "device"; readonly node: TreeNode; readonly device: BoardDevice }
  /** Set up before the driver core runs, or plain data such as a memory region. Nothing waits for it. */
  | { readonly kind: "early"; readonly node: TreeNode }
  /** `disabledAt` has the status: the node, a part of it or an ancestor, whichever is outermost. */
  | { readonly kind: "disabled"; readonly node: TreeNode; readonly disabledAt: TreeNode }
  /** Enabled, but nothing makes a device of it. */
  | { readonly kind: "not-populated"; readonly node: TreeNode };

/** Whether a supplier can be missing at all. What is early, or works without a driver, is always there. */
export const isAwaited = (supplier: Owner): boolean =>
  supplier.kind === "device" ? supplier.device.needsDriver : supplier.kind !== "early";

import type { Errno } from "./errno.js";

export const KERNEL_VERSIONS = ["3.18", "6.12"] as const;
export type KernelVersion = (typeof KERNEL_VERSIONS)[number];

export const FW_DEVLINK_MODES = ["off", "permissive", "on"] as const;
export type FwDevlinkMode = (typeof FW_DEVLINK_MODES)[number];

/** The deferred probe timeout of a kernel with modules, in seconds. */
export const DEFAULT_TIMEOUT = 10;

/** Which kernel to be. */
export interface KernelOptions {
  /** `"6.12"` unless given. */
  readonly kernel?: KernelVersion | undefined;
  /** The `fw_devlink=` parameter, `"on"` unless given. */
  readonly fwDevlink?: FwDevlinkMode | undefined;
  /**
   * The `deferred_probe_timeout=` parameter, in seconds. Unless it is given there is no clock, and only a
   * `timeout` input fires the timeout.
   */
  readonly deferredProbeTimeout?: number | "off" | undefined;
  /** Takes a safeguard out of the kernel, to show what it is for. */
  readonly without?: "trigger-count" | undefined;
}

/** The editions of the model's rules. A log or a snapshot keeps to the one that it was made under. */
export const EDITIONS = [1, 2] as const;
export type Edition = (typeof EDITIONS)[number];

/** The options as a log or a snapshot has them. */
export interface RecordedOptions extends KernelOptions {
  /** The latest edition unless given. */
  readonly rules?: Edition | undefined;
}

/** All that differs between kernels. The machines read it in their guards. */
export interface Profile {
  readonly kernel: KernelVersion;
  readonly rules: Edition;
  readonly fwDevlink: FwDevlinkMode;
  readonly deferredProbeTimeout: number | "off" | undefined;
  /** A probe that defers triggers again if the trigger count moved while it ran. */
  readonly rechecksTriggerCount: boolean;
  /** Device links, `sync_state`, and a retry that takes children and consumers along in the PM order. */
  readonly hasDeviceLinks: boolean;
  readonly canBlockProbing: boolean;
  /** The deferred probe timeout, and the second pass at late-init that came with it. */
  readonly hasTimeout: boolean;
  /** Left-over managed resources refuse the probe, where older kernels only warn. */
  readonly refusesLeftovers: boolean;
  /** An error of the core's own, before the driver's probe is called, denies later drivers their turn. */
  readonly coreErrorEndsSearch: boolean;
  /** After a failure, managed resources are released before the sysfs links are removed. */
  readonly releasesResourcesFirst: boolean;
  /** A driver that comes or goes locks a device's parent on every bus, and not only where the bus asks. */
  readonly locksEveryParent: boolean;
  /** With a cycle, fw_devlink relaxes the loops that only touch it. No kernel does. */
  readonly relaxesSideLoops: boolean;
  /** The errors that leave pinctrl_bind_pins(). After any other, the probe goes on without the pins. */
  readonly pinErrors: readonly Errno[] | "all";
}

const RULES = {
  "3.18": {
    hasDeviceLinks: false,
    canBlockProbing: false,
    hasTimeout: false,
    refusesLeftovers: false,
    coreErrorEndsSearch: false,
    releasesResourcesFirst: true,
    locksEveryParent: true,
    pinErrors: ["EPROBE_DEFER"],
  },
  "6.12": {
    hasDeviceLinks: true,
    canBlockProbing: true,
    hasTimeout: true,
    refusesLeftovers: true,
    coreErrorEndsSearch: true,
    releasesResourcesFirst: false,
    locksEveryParent: false,
    pinErrors: ["EPROBE_DEFER", "EINVAL"],
  },
} as const;

/** Where an edition departs from the kernels. */
const DEPARTURES: Record<Edition, Partial<Profile>> = {
  1: { locksEveryParent: false, relaxesSideLoops: true, pinErrors: "all" },
  2: {},
};

export function profileOf(options: RecordedOptions): Profile {
  const { kernel = "6.12", rules = 2, fwDevlink = "on", deferredProbeTimeout, without } = options;
  return {
    kernel,
    rules,
    deferredProbeTimeout: RULES[kernel].hasTimeout ? deferredProbeTimeout : undefined,
    fwDevlink: RULES[kernel].hasDeviceLinks ? fwDevlink : "off",
    rechecksTriggerCount: without !== "trigger-count",
    relaxesSideLoops: false,
    ...RULES[kernel],
    ...DEPARTURES[rules],
  };
}

/** The options that give this profile. */
export function optionsOf({ kernel, rules, fwDevlink, deferredProbeTimeout, rechecksTriggerCount }: Profile) {
  return {
    kernel,
    fwDevlink,
    rules,
    ...(deferredProbeTimeout !== undefined && { deferredProbeTimeout }),
    ...(!rechecksTriggerCount && { without: "trigger-count" as const }),
  };
}

import type { List } from "immutable";
import type { LinkStatus } from "../events.js";
import type { DeviceSpec, DriverSpec, FirmwareLink, ProbeLink } from "../specs.js";

/** struct device_link */
export interface Link {
  readonly consumer: string;
  readonly supplier: string;
  readonly status: LinkStatus;
  readonly autoprobe: boolean;
  readonly autoremove?: ProbeLink["autoremove"];
  /** Made by fw_devlink, which may later relax it. */
  readonly inferred: boolean;
  /** DL_FLAG_SYNC_STATE_ONLY: it holds back the supplier's `sync_state`, and never the consumer. */
  readonly syncOnly: boolean;
  /** It was relaxed for being part of a cycle, and still counts in the search for others. */
  readonly cycle: boolean;
}

/** What struct device holds besides its state, which is the device actor's. Replaced, never changed. */
export interface DeviceRecord {
  readonly spec: DeviceSpec;
  readonly parent: string | null;
  /** The thread that holds the device lock. */
  readonly lock: string | null;
  readonly dead: boolean;
  /** The bus has yet to read its id, and until then cannot match it. */
  readonly unidentified: boolean;
  /** A driver has matched it at some time, or its match has been deferred. */
  readonly canMatch: boolean;
  /** The driver that is bound, or else the one that is probing. */
  readonly driver: string | null;
  /** An async probe for a newly added driver has been queued and has not started. */
  readonly asyncQueued: boolean;
  /** The trigger count at the start of the probe in progress. */
  readonly noted: number | null;
  readonly inSysfs: boolean;
  /** Managed resources, oldest first. */
  readonly resources: readonly string[];
  readonly children: readonly string[];
  /** enum dl_dev_state */
  readonly linkState: "no-driver" | "probing" | "bound" | "unbinding";
  readonly suppliers: readonly Link[];
  readonly consumers: readonly string[];
  /** Firmware links that have not become device links. */
  readonly unlinked: readonly FirmwareLink[];
  /** It has been bound at some time, and since then stands for the nodes below its own. */
  readonly hasBound: boolean;
  readonly stateSynced: boolean;
}

/** What stays with a device's firmware node when the device is removed. */
export type NodeRecord = Pick<DeviceRecord, "unlinked" | "hasBound">;

export interface DriverRecord {
  readonly spec: DriverSpec;
  /** Drivers get their turns in the order of this. */
  readonly rank: number;
  /** Off the bus's list, and not yet detached from all its devices. */
  readonly leaving: boolean;
  /** While it is being registered: the devices that it may match and has not been offered to. */
  readonly unvisited: List<string> | null;
  /** In the order of binding. */
  readonly bound: List<string>;
}

export function newDeviceRecord(spec: DeviceSpec, parent: string | null): DeviceRecord {
  return {
    spec,
    parent,
    lock: null,
    dead: false,
    unidentified: spec.matchNeeds !== undefined,
    canMatch: false,
    driver: null,
    asyncQueued: false,
    noted: null,
    inSysfs: false,
    resources: spec.leftovers ?? [],
    children: [],
    linkState: "no-driver",
    suppliers: [],
    consumers: [],
    unlinked: [],
    hasBound: false,
    stateSynced: false,
  };
}

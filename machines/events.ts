import type { Errno, ProbeResult } from "./errno.js";
import type { BusSpec, DeviceSpec, DriverSpec } from "./specs.js";

/** What the world outside asks of the driver core. */
export type Input = (
  | { readonly type: "add-bus"; readonly bus: BusSpec }
  | { readonly type: "remove-bus"; readonly bus: string }
  | { readonly type: "add-device"; readonly device: DeviceSpec }
  | { readonly type: "remove-device"; readonly device: string }
  | { readonly type: "unbind"; readonly device: string }
  | { readonly type: "add-driver"; readonly driver: DriverSpec }
  | { readonly type: "remove-driver"; readonly driver: string }
  | {
      readonly type: "add-link";
      readonly consumer: string;
      readonly supplier: string;
      readonly autoprobe?: boolean | undefined;
    }
  | { readonly type: "late-init" }
  | { readonly type: "block" }
  | { readonly type: "unblock" }
  | { readonly type: "timeout" }
  /** Lets virtual time pass. */
  | { readonly type: "wait"; readonly ms: number }
  /** Holds later inputs back until the device is bound, as `rootwait` does. */
  | { readonly type: "wait-for-root"; readonly device: string }
  /** Retries what is pending without the suppliers that have no driver, `unless` that device is bound. */
  | { readonly type: "best-effort"; readonly unless?: string | undefined }
  /** Holds later inputs back until every other thread has ended. */
  | { readonly type: "settle" }
) & {
  /** A registering thread to do it on, so that the main thread can go on to the next input. */
  readonly on?: string | undefined;
};

/** enum device_link_state */
export type LinkStatus = "dormant" | "available" | "consumer-probe" | "active" | "supplier-unbind";

/** Why a probe deferred: the device that it waits for, and the text that `devices_deferred` shows. */
export interface Waiting {
  readonly waitsFor?: string | undefined;
  readonly reason?: string | undefined;
}

/** What a host's probe code came back with. */
export interface Answer extends Waiting {
  readonly result: ProbeResult;
  readonly resources: readonly string[];
}

export interface OfDevice {
  readonly device: string;
}

/** `driver` is absent only from facts observed in a kernel log that does not name it. */
export interface OfProbe extends OfDevice {
  readonly driver?: string | undefined;
}

export interface OfLink {
  readonly consumer: string;
  readonly supplier: string;
}

/** The counts are absent from observed facts, since no kernel prints them. */
export interface Counts {
  readonly triggerCount?: number | undefined;
  readonly probeCount?: number | undefined;
}

/**
 * What a real boot's text shows of a device, apart from its probes. `stuck` and `uncertain` are verdicts on one
 * that has deferred: the text shows that it never bound, or does not show what became of it.
 */
export const OBSERVED_STATES = [
  "working",
  "unknown",
  "unbound",
  "failed",
  "hung",
  "stuck",
  "uncertain",
] as const;

export type ObservedState = (typeof OBSERVED_STATES)[number];

/** Each kind of fact, with what it carries. */
export interface Facts {
  "bus.added": { readonly bus: string };
  "bus.removed": { readonly bus: string };
  "driver.added": { readonly driver: string };
  "driver.removed": { readonly driver: string };
  "device.added": OfDevice & {
    readonly bus?: string | undefined;
    readonly parent?: string | undefined;
    readonly node?: string | undefined;
    /** The devices that it is known to depend on. */
    readonly suppliers?: readonly string[] | undefined;
    /** The devices that cannot appear until it is probed: its children, and theirs. */
    readonly provides?: readonly string[] | undefined;
  };
  "device.removed": OfDevice;
  "input.rejected": { readonly reason: string };

  "match.deferred": OfProbe & Waiting;
  "probe.queued": OfDevice & { readonly on: string };
  "probe.started": OfProbe & Counts;
  "probe.held": OfDevice & Waiting;
  /** The core lets the probe go ahead, although it `waitsFor` a supplier. */
  "probe.best-effort": OfDevice & Waiting;
  "resources.leftover": OfDevice & { readonly resources: readonly string[] };
  "pins.bound": OfDevice;
  "pins.failed": OfDevice & Waiting & { readonly result: Errno };
  "pins.ignored": OfDevice & { readonly result: Errno };
  "sysfs.added": OfDevice;
  "sysfs.failed": OfDevice & { readonly result: Errno };
  "probe.called": OfProbe & { readonly via: "bus" | "driver" };
  "resource.acquired": OfDevice & { readonly resource: string };
  "supplier.missing": OfDevice & { readonly supplier: string };
  "dependency.ignored": OfDevice & { readonly supplier?: string | undefined };
  "code.answered": OfDevice & Answer;
  "probe.returned": OfProbe & Waiting & { readonly result: ProbeResult };
  "device.bound": OfProbe;
  "resource.released": OfDevice & { readonly resource: string };
  "sysfs.removed": OfDevice;
  "driver.cleared": OfDevice;
  "probe.rejected": OfProbe & { readonly result: Errno };
  "probe.failed": OfProbe & { readonly result: Errno };
  "probe.ended": OfDevice & Counts;
  "remove.called": OfProbe;
  "device.unbound": OfDevice;
  /** Only in an observed log. `sign` says in words what shows it. */
  "device.observed": OfDevice & Waiting & { readonly state: ObservedState; readonly sign: string };

  "list.added": OfDevice;
  "list.removed": OfDevice;
  "trigger.ignored": unknown;
  "trigger.repeated": OfDevice;
  "trigger.fired": Counts & { readonly moved: number };
  "worker.kicked": { readonly alreadyQueued: boolean };
  "worker.started": unknown;
  "worker.retrying": OfDevice;
  "worker.finished": unknown;
  "pm.moved": { readonly devices: readonly string[] };

  "retries.enabled": unknown;
  "probing.blocked": unknown;
  "probing.unblocked": unknown;
  /** The clock starts, or starts again, and will run out `at` this time. */
  "timeout.scheduled": { readonly at: number };
  "timeout.expired": unknown;
  "timeout.pending": OfDevice & Waiting;
  "best-effort.started": unknown;
  "best-effort.ended": unknown;
  "root.awaited": OfDevice;
  "root.found": OfDevice;

  "link.added": OfLink & { readonly status: LinkStatus; readonly enforced: boolean };
  "link.refused": OfLink & { readonly reason: string };
  "link.changed": OfLink & { readonly status: LinkStatus; readonly enforced: boolean };
  "link.removed": OfLink;
  "sync-state.called": OfDevice;
  "sync-state.pending": OfDevice & { readonly consumer: string };

  /** The scheduler's choice: from its `step`th step on, the run is on this event's thread. */
  "thread.switched": { readonly step: number };
  "run.settled": unknown;
  "run.livelocked": { readonly devices: readonly string[] };
  "run.deadlocked": { readonly threads: readonly string[] };
}

/** What the driver core did. */
export type Fact<Type extends keyof Facts = keyof Facts> = Type extends unknown
  ? { readonly type: Type } & Facts[Type]
  : never;

export interface Stamp {
  /** Counts from 1, without gaps. */
  readonly seq: number;
  /** Virtual time in milliseconds. */
  readonly time: number;
  readonly thread: string;
  /** The `seq` of the event that led to this one, or null if it came from outside. */
  readonly cause: number | null;
  /** Only for an observed event: the line of the kernel's log that proves it. */
  readonly line?: number | undefined;
}

/** One line of an event log. */
export type CoreEvent = Stamp & (Input | Fact);

const INPUT_TYPES: Record<Input["type"], true> = {
  "add-bus": true,
  "remove-bus": true,
  "add-device": true,
  "remove-device": true,
  unbind: true,
  "add-driver": true,
  "remove-driver": true,
  "add-link": true,
  "late-init": true,
  block: true,
  unblock: true,
  timeout: true,
  wait: true,
  "wait-for-root": true,
  "best-effort": true,
  settle: true,
};

export function isInput<Event extends { readonly type: string }>(event: Event): event is Event & Input {
  return Object.hasOwn(INPUT_TYPES, event.type);
}

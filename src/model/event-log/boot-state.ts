import type { DeviceEvent, DeviceSnapshot } from "../../../machines/device.js";
import type { Errno, ProbeResult } from "../../../machines/errno.js";
import type { CoreEvent, Fact, LinkStatus, ObservedState, Waiting } from "../../../machines/events.js";
import { profileOf, type RecordedOptions } from "../../../machines/profiles.js";
import { firstSnapshot, followFact } from "./follow-fact.js";

export interface LoggedDevice {
  readonly name: string;
  readonly added: Fact<"device.added">;
  /** The device machine's, so its `value` is the state down to the stage of a probe. */
  snapshot: DeviceSnapshot;
  /** The driver that is bound or probing. */
  driver: string | undefined;
  attempts: number;
  deferrals: number;
  /** From the latest attempt that deferred or gave up on a supplier. */
  waitsFor: string | undefined;
  reason: string | undefined;
  /** The error that the latest attempt ended with. */
  failure: Errno | undefined;
  /** What a real boot's text has shown of it since it was last probed, or joined or left the list. */
  observed: ObservedState | undefined;
}

export interface LoggedLink {
  readonly consumer: string;
  readonly supplier: string;
  readonly status: LinkStatus;
  readonly enforced: boolean;
}

export interface ProbeCall {
  readonly device: string;
  /** Null only where an observed kernel did not name it. */
  readonly driver: string | null;
  readonly result: ProbeResult;
}

const linkKey = ({ consumer, supplier }: { consumer: string; supplier: string }) =>
  `${consumer}\0${supplier}`;

/** The state that a log's events add up to. It applies what they record, and decides nothing. */
export class BootState {
  seq = 0;
  time = 0;
  /** In the order of registration. */
  readonly devices = new Map<string, LoggedDevice>();
  readonly drivers = new Set<string>();
  readonly pending = new Set<string>();
  readonly active = new Set<string>();
  readonly dpmOrder = new Set<string>();
  readonly links = new Map<string, LoggedLink>();
  /**
   * For a device that appears only when another is probed, the nearest such other that has been registered.
   */
  readonly providers = new Map<string, string>();
  readonly probes: ProbeCall[] = [];
  readonly removes: string[] = [];
  readonly synced: string[] = [];
  readonly rejections: string[] = [];
  triggerCount = 0;
  probeCount = 0;
  blocked = false;
  retriesEnabled = false;
  /** The time at which the deferred probe timeout fired. */
  timedOutAt: number | undefined;
  /** The root device that the boot is waiting for. */
  awaitedRoot: string | undefined;
  /** Attempts that began, those that ended in a deferral, and the devices that the worker took. */
  readonly totals = { attempts: 0, deferrals: 0, retries: 0 };
  /** How the run ended, if the latest event says so. */
  ending: Fact<"run.settled" | "run.livelocked" | "run.deadlocked"> | undefined;
  /** The first event that the device machine has no place for. It was applied to the lists all the same. */
  misfit: CoreEvent | undefined;
  /** The events are only those that a real kernel printed, so the lack of one proves nothing. */
  readonly isObserved: boolean;
  private readonly unbound: DeviceSnapshot;

  constructor(options: RecordedOptions & { readonly origin?: string }) {
    this.isObserved = options.origin === "observed";
    this.unbound = firstSnapshot(profileOf(options));
  }

  /** A copy that can be folded on without changing this one. */
  clone(): BootState {
    const copyOf = (value: unknown) => {
      if (value instanceof Map) return new Map(value);
      return value instanceof Set ? new Set(value) : Array.isArray(value) ? value.slice() : value;
    };
    const fields = Object.fromEntries(Object.entries(this).map(([key, value]) => [key, copyOf(value)]));
    const copy: BootState = Object.assign(Object.create(BootState.prototype), fields, {
      totals: { ...this.totals },
    });
    for (const [name, device] of copy.devices) copy.devices.set(name, { ...device });
    return copy;
  }

  apply(event: CoreEvent): void {
    this.seq = event.seq;
    this.time = event.time;
    this.ending = undefined;
    switch (event.type) {
      case "probe.started":
        this.totals.attempts++;
        this.probeCount = event.probeCount ?? this.probeCount + 1;
        return this.startAttempt(this.follow(event.device, event), event.driver);
      case "probe.returned":
        this.probes.push({ device: event.device, driver: event.driver ?? null, result: event.result });
        return this.noteReturn(this.follow(event.device, event), event);
      case "match.deferred":
        return this.change(event.device, { waitsFor: event.waitsFor });
      case "probe.best-effort":
        this.follow(event.device, event);
        return this.change(event.device, { waitsFor: event.waitsFor });
      case "probe.held":
        return this.noteResult(this.follow(event.device, event), "EPROBE_DEFER", event);
      case "pins.failed":
        return this.noteResult(this.follow(event.device, event), event.result, event);
      case "resources.leftover":
      case "pins.bound":
      case "sysfs.added":
      case "sysfs.failed":
      case "driver.cleared":
        return void this.follow(event.device, event);
      case "probe.failed":
      case "probe.rejected":
        return this.change(event.device, { failure: event.result });
      case "device.bound":
        this.follow(event.device, event);
        return this.change(event.device, { driver: event.driver, waitsFor: undefined, reason: undefined });
      case "probe.ended":
      case "device.unbound": {
        if (event.type === "probe.ended") this.probeCount = event.probeCount ?? this.probeCount - 1;
        const device = this.follow(event.device, event);
        if (device && device.snapshot.value !== "bound") device.driver = undefined;
        return;
      }
      case "remove.called":
        return void this.removes.push(event.device);
      case "list.added":
        this.pending.add(event.device);
        if (this.isObserved) this.change(event.device, { observed: undefined });
        return void this.follow(event.device, event);
      case "trigger.fired":
        this.triggerCount = event.triggerCount ?? this.triggerCount + 1;
        for (const device of this.pending) {
          this.active.add(device);
          this.follow(device, event);
        }
        return this.pending.clear();
      case "worker.retrying":
      case "list.removed": {
        if (event.type === "worker.retrying") this.totals.retries++;
        if (!this.active.delete(event.device)) this.pending.delete(event.device);
        const device = this.follow(event.device, event);
        if (device) device.reason = undefined;
        if (device && event.type === "list.removed") device.observed = undefined;
        return;
      }
      case "timeout.expired":
        this.timedOutAt = event.time;
        return;
      case "root.awaited":
      case "root.found":
        this.awaitedRoot = event.type === "root.awaited" ? event.device : undefined;
        return;
      case "device.observed":
      case "timeout.pending":
        if (this.isObserved)
          this.change(event.device, { observed: "state" in event ? event.state : undefined });
        if ("state" in event && event.state === "working") this.change(event.device, { failure: undefined });
        if (event.reason !== undefined) this.change(event.device, { reason: event.reason });
        if (event.waitsFor !== undefined) this.change(event.device, { waitsFor: event.waitsFor });
        return;
      case "pm.moved":
        for (const device of event.devices) if (this.dpmOrder.delete(device)) this.dpmOrder.add(device);
        return;
      case "device.added":
        return this.addDevice(event);
      case "device.removed":
        this.devices.delete(event.device);
        return void this.dpmOrder.delete(event.device);
      case "driver.added":
        return void this.drivers.add(event.driver);
      case "driver.removed":
        return void this.drivers.delete(event.driver);
      case "link.added":
      case "link.changed":
        return void this.links.set(linkKey(event), event);
      case "link.removed":
        return void this.links.delete(linkKey(event));
      case "sync-state.called":
        return void this.synced.push(event.device);
      case "input.rejected":
        return void this.rejections.push(event.reason);
      case "retries.enabled":
        this.retriesEnabled = true;
        return;
      case "probing.blocked":
      case "probing.unblocked":
        this.blocked = event.type === "probing.blocked";
        return;
      case "run.settled":
      case "run.livelocked":
      case "run.deadlocked":
        this.ending = event;
    }
  }

  private addDevice(added: Fact<"device.added">): void {
    const { device: name } = added;
    this.devices.set(name, {
      name,
      added,
      snapshot: this.unbound,
      driver: undefined,
      attempts: 0,
      deferrals: 0,
      waitsFor: undefined,
      reason: undefined,
      failure: undefined,
      observed: undefined,
    });
    this.dpmOrder.add(name);
    for (const descendant of added.provides ?? []) this.providers.set(descendant, name);
  }

  private follow(name: string, event: CoreEvent & DeviceEvent): LoggedDevice | undefined {
    const device = this.devices.get(name);
    const snapshot = device && followFact(device.snapshot, event);
    if (device && snapshot) device.snapshot = snapshot;
    else this.misfit ??= event;
    return device;
  }

  private change(name: string, change: Partial<LoggedDevice>): void {
    const device = this.devices.get(name);
    if (device) Object.assign(device, change);
  }

  private startAttempt(device: LoggedDevice | undefined, driver: string | undefined): void {
    if (!device) return;
    device.attempts++;
    device.driver = driver;
    device.failure = undefined;
    device.observed = undefined;
  }

  /** Under best effort a failure counts as a deferral, for the sake of the supplier that was skipped. */
  private noteReturn(device: LoggedDevice | undefined, returned: Fact<"probe.returned">): void {
    if (device?.snapshot.context.bestEffort && returned.result !== "OK")
      this.noteResult(device, "EPROBE_DEFER", {
        ...returned,
        waitsFor: returned.waitsFor ?? device.waitsFor,
      });
    else this.noteResult(device, returned.result, returned);
  }

  private noteResult(
    device: LoggedDevice | undefined,
    result: ProbeResult,
    { waitsFor, reason }: Waiting,
  ): void {
    if (!device) return;
    if (result === "EPROBE_DEFER") {
      device.deferrals++;
      this.totals.deferrals++;
    }
    // A rival driver's failure leaves a listed device's reason as it was.
    if (result !== "EPROBE_DEFER" && device.snapshot.context.list !== "none") return;
    device.waitsFor = waitsFor;
    device.reason = reason;
  }
}

import { Map as ImmutableMap } from "immutable";
import { type DeviceSnapshot, type DeviceState, stateOf } from "../../../machines/device.js";
import type { ProbeResult } from "../../../machines/errno.js";
import type { CoreEvent } from "../../../machines/events.js";
import type { Kernel } from "../../../machines/kernel/kernel.js";
import type { KernelState } from "../../../machines/kernel/state.js";

export interface DeviceStatus {
  readonly state: DeviceState;
  /** The driver that is bound or probing. */
  readonly driver: string | null;
  /** Why it is deferred, as `devices_deferred` would have it. Absent where that would be blank. */
  readonly reason?: string;
}

export type Statuses = ImmutableMap<string, DeviceStatus>;

/** dev->p->deferred_probe_reason, by device. Nothing in the kernel depends on it, so it is kept out here. */
export type Reasons = Map<string, string | undefined>;

export function statusOf(snapshot: DeviceSnapshot, driver: string | null, reason?: string): DeviceStatus {
  const state = stateOf(snapshot);
  return reason === undefined ? { state, driver } : { state, driver, reason };
}

export const statusesOf = ({ devices }: KernelState, reasons?: Reasons): Statuses =>
  ImmutableMap(
    devices.map(({ record: { spec, driver }, snapshot }) => [
      spec.name,
      statusOf(snapshot, driver, reasons?.get(spec.name)),
    ]),
  );

export const reasonsIn = (statuses: Statuses): Reasons =>
  new Map([...statuses].flatMap(([name, { reason }]) => (reason === undefined ? [] : [[name, reason]])));

const defers = (result: ProbeResult, device: DeviceSnapshot | undefined) =>
  result === "EPROBE_DEFER" || (result !== "OK" && device?.context.bestEffort);

/** `snapshotOf` gives a device as it is before the event. */
export function followReasons(
  reasons: Reasons,
  event: CoreEvent,
  snapshotOf: (device: string) => DeviceSnapshot | undefined,
): void {
  switch (event.type) {
    case "probe.held":
    case "pins.failed":
    case "probe.returned":
      if (event.type !== "probe.held" && !defers(event.result, snapshotOf(event.device))) return;
      return void reasons.set(event.device, event.reason);
    case "worker.retrying":
    case "list.removed":
    case "device.bound":
      // To delete and add an entry for each retry would make the map rebuild its table again and again.
      return void reasons.set(event.device, undefined);
    case "device.removed":
      reasons.delete(event.device);
  }
}

/** The statuses with those of these devices read anew. One that has not changed keeps its identity. */
export function refreshed(
  statuses: Statuses,
  names: Iterable<string>,
  kernel: Kernel,
  reasons: Reasons,
): Statuses {
  for (const name of names) {
    const device = kernel.devices.get(name);
    const was = statuses.get(name);
    const now = device && statusOf(device.actor.snapshot, device.record.driver, reasons.get(name));
    if (!now) statuses = statuses.remove(name);
    else if (now.state !== was?.state || now.driver !== was.driver || now.reason !== was.reason)
      statuses = statuses.set(name, now);
  }
  return statuses;
}

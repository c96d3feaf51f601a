import { List } from "immutable";
import type { Call, Locker } from "../kernel/call.js";
import type { Kernel } from "../kernel/kernel.js";
import { newDeviceRecord } from "../kernel/records.js";
import { asyncThreadName } from "../kernel/thread.js";
import { busOf, DEFAULT_BUS, type DeviceSpec, type DriverSpec, descendantsOf, matches } from "../specs.js";
import { linkToFirmware, relaxIfDriverless } from "./fw-devlink.js";
import type { Handlers } from "./handlers.js";
import { locked } from "./locks.js";
import { defersMatch, devicesFor, driversFor, identify } from "./match.js";
import { restartTimeout } from "./timeout.js";

/** Why something cannot be registered, if it cannot. */
function obstacle(kernel: Kernel, spec: DeviceSpec | DriverSpec, kind: "device" | "driver") {
  const bus = busOf(spec);
  if (kernel[`${kind}s`].has(spec.name)) return `${kind} "${spec.name}" is already registered`;
  const hasBus = bus === DEFAULT_BUS || kernel.bus(bus);
  return hasBus ? undefined : `${kind} "${spec.name}" is on bus "${bus}", which is not registered`;
}

function suppliersOf(spec: DeviceSpec) {
  const { matchNeeds = [], pins, needs = [], optional = [], failsWithout = [] } = spec;
  const { probeLinks = [], firmwareLinks = [] } = spec;
  const linked = [...probeLinks, ...firmwareLinks.filter((link) => !link.cycle)].map((link) => link.supplier);
  const all = new Set([
    ...matchNeeds,
    ...(pins?.needs ?? []),
    ...needs,
    ...optional,
    ...failsWithout,
    ...linked,
  ]);
  return all.size > 0 ? [...all] : undefined;
}

/**
 * bus_probe_device(): the synchronous drivers have their turns first, then the others on a thread of their
 * own.
 */
export const probeDevice = (kernel: Kernel, device: string, locker?: Locker, async = false): Call[] =>
  locked(kernel, device, [{ type: "tryDrivers", device, async }], locker);

function runAsync(kernel: Kernel, device: string, calls: Call[]): void {
  const thread = asyncThreadName(device, kernel.threads);
  kernel.record({ type: "probe.queued", device, on: thread });
  kernel.schedule(thread, calls);
}

/** device_add() */
export function addDevice(kernel: Kernel, spec: DeviceSpec, parent?: string): void {
  const reason = obstacle(kernel, spec, "device");
  if (reason) return kernel.record({ type: "input.rejected", reason });
  const { name: device, node } = spec;
  kernel.catalogue.addDevice(spec);
  kernel.register(newDeviceRecord(spec, parent ?? null));
  kernel.record({
    type: "device.added",
    device,
    bus: busOf(spec),
    parent,
    node,
    suppliers: suppliersOf(spec),
    provides: spec.children && descendantsOf(spec).map(({ name }) => name),
  });
  kernel.coordinate({ type: "reorder", devices: [device] });
  identify(kernel, device);
  // A driver that is still walking the bus comes to the new device too.
  for (const { spec: driver, unvisited } of driversFor(kernel, device)) {
    if (unvisited) kernel.updateDriver(driver.name, { unvisited: unvisited.push(device) });
  }
  linkToFirmware(kernel, device);
  kernel.next([...probeDevice(kernel, device), { type: "finishAdding", device }]);
}

/** driver_register() */
export function addDriver(kernel: Kernel, spec: DriverSpec): void {
  const reason = obstacle(kernel, spec, "driver");
  if (reason) return kernel.record({ type: "input.rejected", reason });
  const rank = kernel.globals.driversAdded;
  const unvisited = List(devicesFor(kernel, spec));
  kernel.set({ driversAdded: rank + 1 });
  kernel.catalogue.addDriver(spec);
  kernel.drivers.set(spec.name, { spec, rank, leaving: false, unvisited, bound: List() });
  kernel.record({ type: "driver.added", driver: spec.name });
  kernel.next([{ type: "offerDriver", driver: spec.name }]);
}

/** How devices and drivers find each other. */
export const attachCalls = {
  addChild: (kernel, { spec, parent }) => addDevice(kernel, spec, parent),

  // The end of device_add(): only now does a device count as its parent's child.
  finishAdding(kernel, { device }) {
    relaxIfDriverless(kernel, device);
    const { parent } = kernel.device(device);
    if (parent === null || !kernel.devices.has(parent)) return;
    kernel.update(parent, { children: [...kernel.device(parent).children, device] });
  },

  // __device_attach() and its async helper, one driver at a time.
  tryDrivers(kernel, { device, async, driver: last, skippedAsync = false }) {
    const record = kernel.device(device);
    if (record.dead || record.driver !== null) return;
    const after = last === undefined ? -1 : kernel.driver(last).rank;
    for (const { spec, rank } of driversFor(kernel, device)) {
      if (rank <= after) continue;
      if (defersMatch(kernel, device, spec.name)) return;
      if (record.unidentified && !matches(record.spec, spec)) continue;
      if (Boolean(spec.async) === async) {
        const driver = spec.name;
        return kernel.next([
          { type: "startProbe", device, driver },
          { type: "tryDrivers", device, async, driver, skippedAsync },
        ]);
      }
      skippedAsync ||= !async;
    }
    if (skippedAsync) runAsync(kernel, device, probeDevice(kernel, device, "retry", true));
  },

  // driver_attach(), one device at a time.
  offerDriver(kernel, call) {
    const { driver } = call;
    const { spec, unvisited } = kernel.driver(driver);
    const device = unvisited?.first();
    if (!unvisited || device === undefined) {
      kernel.updateDriver(driver, { unvisited: null });
      return restartTimeout(kernel);
    }
    kernel.updateDriver(driver, { unvisited: unvisited.shift() });
    kernel.next([call]);
    if (defersMatch(kernel, device, driver) || !matches(kernel.device(device).spec, spec)) return;
    if (spec.async) kernel.next(locked(kernel, device, [{ type: "queueAsyncProbe", device, driver }]));
    else kernel.next(locked(kernel, device, [{ type: "startProbe", device, driver }], "driver"));
  },

  // __driver_attach(): a device has room for one queued driver, and a second one misses it.
  queueAsyncProbe(kernel, { device, driver }) {
    const record = kernel.device(device);
    if (record.driver !== null || record.asyncQueued) return;
    kernel.update(device, { asyncQueued: true });
    runAsync(kernel, device, locked(kernel, device, [{ type: "startAsyncProbe", device, driver }], "driver"));
  },

  // __driver_attach_async_helper()
  startAsyncProbe(kernel, { device, driver }) {
    kernel.update(device, { asyncQueued: false });
    kernel.next([{ type: "startProbe", device, driver }]);
  },
} satisfies Handlers;

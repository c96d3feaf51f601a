import type { List } from "immutable";
import { type Call, type Locker, WAIT_FOR_DEVICE_PROBE } from "../kernel/call.js";
import type { Kernel } from "../kernel/kernel.js";
import { orphanNode } from "./fw-devlink.js";
import type { Handlers } from "./handlers.js";
import { linksBusy, linksDriverCleanup, linksToConsumers, purgeLinks, setLink } from "./links.js";
import { locked, unlocked } from "./locks.js";

function without(list: List<string>, name: string): List<string> {
  const index = list.lastIndexOf(name);
  return index < 0 ? list : list.remove(index);
}

/** device_release_driver_internal() */
export const unbindDevice = (kernel: Kernel, device: string, locker?: Locker, driver?: string): Call[] =>
  locked(kernel, device, [{ type: "releaseDriver", device, driver, locker }], locker);

/** device_del(). The lock goes with the device. */
export const removeDevice = (device: string): Call[] => [
  { type: "lock", device },
  { type: "killDevice", device },
  { type: "releaseDriver", device },
  { type: "releaseResources", device },
  { type: "forgetDevice", device },
];

/** bus_remove_driver() */
export function removeDriver(kernel: Kernel, leaving: string): Call[] {
  kernel.updateDriver(leaving, { leaving: true });
  const flush: Call[] = kernel.driver(leaving).spec.async ? [{ type: "awaitAsync" }] : [];
  return [{ type: "awaitDriverUnused", leaving }, ...flush, { type: "detachDriver", leaving }];
}

/** How devices and drivers part. */
export const releaseCalls = {
  // __device_release_driver()
  releaseDriver(kernel, { device, driver: only, locker }) {
    const { driver } = kernel.device(device);
    if (driver === null || (only !== undefined && only !== driver)) return;
    if (linksBusy(kernel, device)) {
      return kernel.next([
        ...unlocked(kernel, device, { type: "unbindConsumers", device }, locker),
        { type: "releaseDriver", device, driver, locker },
      ]);
    }
    kernel.next([
      { type: "removeSysfsLinks", device },
      { type: "callRemove", device },
      { type: "releaseResources", device },
      { type: "finishUnbinding", device },
    ]);
  },

  // device_links_unbind_consumers(), which starts again from the top after each consumer.
  unbindConsumers(kernel, call) {
    for (const link of linksToConsumers(kernel, call.device)) {
      if (link.status === "consumer-probe") {
        return kernel.next([...WAIT_FOR_DEVICE_PROBE, { type: "awaitConsumers", device: call.device }, call]);
      }
      if (link.syncOnly) continue;
      setLink(kernel, link, { status: "supplier-unbind" });
      if (link.status === "active")
        return kernel.next([...unbindDevice(kernel, link.consumer, "driver"), call]);
    }
  },

  finishUnbinding(kernel, { device }) {
    const { spec, bound } = kernel.driver(kernel.device(device).driver);
    linksDriverCleanup(kernel, device);
    kernel.set({ syncDeferred: kernel.globals.syncDeferred.remove(device) });
    kernel.updateDriver(spec.name, { bound: without(bound, device) });
    kernel.update(device, { driver: null });
    kernel.tell({ type: "device.unbound", device });
  },

  // kill_device(), and leaving the parent's list
  killDevice(kernel, { device }) {
    kernel.update(device, { dead: true });
    const parent = kernel.devices.get(kernel.device(device).parent ?? "")?.record;
    if (parent)
      kernel.update(parent.spec.name, { children: parent.children.filter((child) => child !== device) });
  },

  forgetDevice(kernel, { device }) {
    kernel.coordinate({ type: "undefer", device });
    kernel.coordinate({ type: "forget", device });
    purgeLinks(kernel, device);
    orphanNode(kernel, device);
    kernel.set({ syncDeferred: kernel.globals.syncDeferred.remove(device) });
    for (const name of kernel.catalogue.driversFor(kernel.device(device).spec)) {
      const unvisited = kernel.drivers.get(name)?.unvisited;
      if (unvisited) kernel.updateDriver(name, { unvisited: without(unvisited, device) });
    }
    // get_device() lets the worker and others hold on to a dead device, with which they then do nothing.
    // Their calls are dropped instead, so that they cannot reach a later device of the same name.
    for (const thread of kernel.threads.values()) {
      thread.stack = thread.stack.filter(({ call }) => !("device" in call && call.device === device));
      if (thread !== kernel.thread) kernel.endIfDone(thread);
    }
    kernel.devices.get(device)?.actor.stop();
    kernel.devices.delete(device);
    kernel.record({ type: "device.removed", device });
  },

  // driver_detach(): the device that bound last goes first.
  detachDriver(kernel, call) {
    const device = kernel.driver(call.leaving).bound.last();
    if (device !== undefined)
      return kernel.next([...unbindDevice(kernel, device, "driver", call.leaving), call]);
    kernel.drivers.delete(call.leaving);
    kernel.record({ type: "driver.removed", driver: call.leaving });
  },

  forgetBus(kernel, { bus }) {
    kernel.set({ buses: kernel.globals.buses.filter(({ name }) => name !== bus) });
    kernel.record({ type: "bus.removed", bus });
  },
} satisfies Handlers;

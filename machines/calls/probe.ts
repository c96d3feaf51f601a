import type { Errno } from "../errno.js";
import type { CallOf } from "../kernel/call.js";
import type { Kernel } from "../kernel/kernel.js";
import { nextCall } from "../kernel/thread.js";
import { busOf } from "../specs.js";
import { adoptFirmwareLinks, awaitedFirmwareLink } from "./fw-devlink.js";
import type { Handlers } from "./handlers.js";
import { claimSuppliers, isBestEffort, linksDriverBound, linksNoDriver } from "./links.js";
import { syncStateAround } from "./sync-state.js";

/** The driver that is probing the device or bound to it. */
export const driverOf = (kernel: Kernel, device: string) => kernel.driver(kernel.device(device).driver).spec;

const failureOf = (kernel: Kernel, { device, result }: CallOf<"noteRejection" | "warnOfFailure">) => ({
  device,
  driver: driverOf(kernel, device).name,
  result: result as Errno,
});

/** The stages of really_probe(), as the device machine asks for them. */
export const probeCalls = {
  // driver_probe_device()
  startProbe(kernel, { device, driver }) {
    const record = kernel.device(device);
    if (record.dead || record.driver !== null) return;
    kernel.coordinate({ type: "begin-probe" });
    const { triggerCount, probeCount } = kernel.lists;
    kernel.update(device, { driver, canMatch: true, noted: triggerCount });
    kernel.tell({ type: "probe.started", device, driver, triggerCount, probeCount });
  },

  // defer_all_probes, then device_links_check_suppliers()
  checkSuppliers(kernel, { device }) {
    if (kernel.lists.blocked) return kernel.tell({ type: "probe.held", device });
    const hold = (waitsFor: string, reason: string) =>
      kernel.tell({
        type: "probe.held",
        device,
        waitsFor,
        reason: `${busOf(kernel.device(device).spec)}: ${reason}`,
      });
    const awaited = awaitedFirmwareLink(kernel, device);
    if (awaited && !isBestEffort(kernel, device))
      return hold(awaited.supplier, `wait for supplier ${awaited.node ?? awaited.supplier}`);
    const { missing, skipped = awaited?.supplier } = claimSuppliers(kernel, device);
    if (missing !== undefined) hold(missing, `supplier ${missing} not ready`);
    else if (skipped !== undefined) kernel.tell({ type: "probe.best-effort", device, waitsFor: skipped });
    else kernel.pass(device);
  },

  checkResources(kernel, { device }) {
    const { resources } = kernel.device(device);
    if (resources.length > 0) kernel.tell({ type: "resources.leftover", device, resources });
    else kernel.pass(device);
  },

  // pinctrl_bind_pins()
  bindPins(kernel, { device }) {
    const { pins } = kernel.device(device).spec;
    if (!pins) return kernel.pass(device);
    const waitsFor = pins.needs?.find((controller) => !kernel.isBound(controller));
    const result = waitsFor === undefined ? pins.returns : "EPROBE_DEFER";
    if (!result) return kernel.tell({ type: "pins.bound", device });
    const { pinErrors } = kernel.profile;
    if (pinErrors === "all" || pinErrors.includes(result))
      return kernel.tell({ type: "pins.failed", device, result, waitsFor });
    kernel.record({ type: "pins.ignored", device, result });
    kernel.pass(device);
  },

  // driver_sysfs_add()
  addSysfsLinks(kernel, { device }) {
    if (kernel.device(device).spec.sysfsFails)
      return kernel.tell({ type: "sysfs.failed", device, result: "EEXIST" });
    kernel.update(device, { inSysfs: true });
    kernel.tell({ type: "sysfs.added", device });
  },

  // driver_bound(), up to its trigger
  bindDriver(kernel, { device }) {
    const { name: driver } = driverOf(kernel, device);
    kernel.updateDriver(driver, { bound: kernel.driver(driver).bound.push(device) });
    kernel.update(device, { noted: null });
    kernel.coordinate({ type: "undefer", device });
    kernel.tell({ type: "device.bound", device, driver });
    adoptFirmwareLinks(kernel, device);
    const { suppliers } = kernel.device(device);
    linksDriverBound(kernel, device);
    syncStateAround(kernel, device, suppliers);
  },

  // devres_release_all(), one resource at a time
  releaseResources(kernel, call) {
    const { device } = call;
    const { resources } = kernel.device(device);
    const resource = resources.at(-1);
    if (resource === undefined) return;
    kernel.update(device, { resources: resources.slice(0, -1) });
    kernel.record({ type: "resource.released", device, resource });
    kernel.host.code?.release(device, resource);
    kernel.next([{ type: "awaitCode", device }, call]);
  },

  // driver_sysfs_remove()
  removeSysfsLinks(kernel, { device }) {
    if (!kernel.device(device).inSysfs) return;
    kernel.update(device, { inSysfs: false });
    kernel.record({ type: "sysfs.removed", device });
  },

  resetLinks: (kernel, { device }) => linksNoDriver(kernel, device),

  // dev->driver and the driver data. The record keeps the name, for the messages that follow.
  clearDriver: (kernel, { device }) => kernel.tell({ type: "driver.cleared", device }),

  noteRejection: (kernel, call) => kernel.record({ type: "probe.rejected", ...failureOf(kernel, call) }),

  warnOfFailure: (kernel, call) => kernel.record({ type: "probe.failed", ...failureOf(kernel, call) }),

  joinPendingList(kernel, { device }) {
    kernel.coordinate({ type: "defer", device });
    kernel.pass(device);
  },

  // The end of driver_probe_device(): compare the trigger count, and let go of the probe count.
  endProbe(kernel, { device, result, endsSearch }) {
    const { noted } = kernel.device(device);
    kernel.coordinate({ type: "end-probe", device, noted: result === "EPROBE_DEFER" ? noted : null });
    if (result !== "OK") kernel.update(device, { driver: null, noted: null });
    if (endsSearch && nextCall(kernel.thread)?.type === "tryDrivers") kernel.thread.stack.pop();
    kernel.tell({ type: "probe.ended", device, probeCount: kernel.lists.probeCount });
  },
} satisfies Handlers;

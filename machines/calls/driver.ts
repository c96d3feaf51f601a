import type { ProbeResult } from "../errno.js";
import type { Waiting } from "../events.js";
import type { Call } from "../kernel/call.js";
import type { DriverCode } from "../kernel/host.js";
import type { Kernel } from "../kernel/kernel.js";
import { busOf, type DeviceSpec, type ProbeLink } from "../specs.js";
import type { Handlers } from "./handlers.js";
import { addDriverLink } from "./links.js";
import { driverOf } from "./probe.js";
import { removeDevice } from "./release.js";
import { hasTimedOut } from "./timeout.js";

const NONE: readonly never[] = [];

const addChildren = ({ name: parent, children = [] }: DeviceSpec): Call[] =>
  children.map((spec) => ({ type: "addChild", spec, parent }));

/** The probe knows its result. It takes its time, sees to its children and returns. */
function conclusion(kernel: Kernel, device: string, result: ProbeResult, waiting?: Waiting): Call[] {
  const { spec } = kernel.device(device);
  let calls: Call[] = spec.probeMs ? [{ type: "sleep", ms: spec.probeMs }] : [];
  if (spec.children && result === "OK" && !spec.childrenFirst) calls = calls.concat(addChildren(spec));
  if (spec.children && result !== "OK" && spec.childrenFirst) calls.push({ type: "removeChildren", device });
  calls.push({
    type: "returnFromProbe",
    device,
    result,
    waitsFor: waiting?.waitsFor,
    reason: waiting?.reason,
  });
  return calls;
}

/** A supplier that a probe looks at, and what the probe comes to without it once the timeout has passed. */
interface Look {
  readonly supplier: string;
  readonly afterTimeout?: "OK" | "ETIMEDOUT";
  readonly link?: ProbeLink;
}

function supplierAt(spec: DeviceSpec, index: number): Look | undefined {
  const { needs = NONE, optional = NONE, failsWithout = NONE, probeLinks = NONE } = spec;
  let at = index;
  if (at < needs.length) return { supplier: needs[at] as string };
  at -= needs.length;
  if (at < optional.length) return { supplier: optional[at] as string, afterTimeout: "OK" };
  at -= optional.length;
  if (at < failsWithout.length) return { supplier: failsWithout[at] as string, afterTimeout: "ETIMEDOUT" };
  const link = probeLinks[at - failsWithout.length];
  return link && { supplier: link.supplier, link };
}

/** The probe's next look at a supplier or, when it has seen them all, its own work. */
function goOn(kernel: Kernel, device: string, index: number): Call[] {
  const { spec } = kernel.device(device);
  const { returns } = spec;
  if (supplierAt(spec, index)) return [{ type: "lookAtSupplier", device, index }];
  if (!returns && driverOf(kernel, device).probe === "code") return [{ type: "runCode", device }];
  return conclusion(kernel, device, returns ?? "OK");
}

function acquire(kernel: Kernel, device: string, resources: readonly string[]): void {
  kernel.update(device, { resources: [...kernel.device(device).resources, ...resources] });
  for (const resource of resources) kernel.record({ type: "resource.acquired", device, resource });
}

function codeOf({ host }: Kernel): DriverCode {
  if (!host.code) throw new Error("a driver's probe is code, and this host runs none");
  return host.code;
}

/** What a driver's probe and remove do, as their device's and driver's descriptions say. */
export const driverCalls = {
  // call_driver_probe()
  callProbe(kernel, { device }) {
    const { spec } = kernel.device(device);
    const driver = driverOf(kernel, device);
    const busProbe = kernel.bus(busOf(spec))?.probe;
    if (!busProbe && driver.probe === false) return kernel.pass(device);
    kernel.record({ type: "probe.called", device, driver: driver.name, via: busProbe ? "bus" : "driver" });
    if (driver.probe === false || (busProbe && busProbe !== "driver")) {
      const result = !busProbe || busProbe === "driver" ? "OK" : busProbe;
      return kernel.next([{ type: "returnFromProbe", device, result }]);
    }
    if (driver.resources) acquire(kernel, device, driver.resources);
    const { returns = "OK" } = driver;
    kernel.next(returns === "OK" ? goOn(kernel, device, 0) : conclusion(kernel, device, returns));
    if (spec.childrenFirst) kernel.next(addChildren(spec));
  },

  lookAtSupplier(kernel, { device, index }) {
    const { supplier, afterTimeout, link } = supplierAt(kernel.device(device).spec, index) as Look;
    if (link && kernel.profile.hasDeviceLinks && kernel.devices.has(supplier))
      addDriverLink(kernel, device, link);
    if (kernel.isBound(supplier)) return kernel.next(goOn(kernel, device, index + 1));
    kernel.record({ type: "supplier.missing", device, supplier });
    if (!afterTimeout || !hasTimedOut(kernel)) {
      const reason = `${driverOf(kernel, device).name}: waiting for ${supplier}`;
      return kernel.next(conclusion(kernel, device, "EPROBE_DEFER", { waitsFor: supplier, reason }));
    }
    kernel.record({ type: "dependency.ignored", device, supplier });
    if (afterTimeout === "OK") kernel.next(goOn(kernel, device, index + 1));
    else kernel.next(conclusion(kernel, device, afterTimeout, { waitsFor: supplier }));
  },

  runCode(kernel, { device }) {
    kernel.next([{ type: "takeAnswer", device }]);
    codeOf(kernel).probe(device, driverOf(kernel, device).name);
  },

  takeAnswer(kernel, { device }) {
    const { result, resources, waitsFor, reason } = codeOf(kernel).takeAnswer(device);
    kernel.record({ type: "code.answered", device, result, resources, waitsFor, reason });
    acquire(kernel, device, resources);
    kernel.next(conclusion(kernel, device, result, { waitsFor, reason }));
  },

  returnFromProbe(kernel, { device, result, waitsFor, reason }) {
    kernel.tell({
      type: "probe.returned",
      device,
      driver: driverOf(kernel, device).name,
      result,
      waitsFor,
      reason,
    });
  },

  // device_remove()
  callRemove(kernel, { device }) {
    kernel.record({ type: "remove.called", device, driver: driverOf(kernel, device).name });
    if (kernel.device(device).spec.children) kernel.next([{ type: "removeChildren", device }]);
  },

  removeChildren(kernel, { device }) {
    const children = (kernel.device(device).spec.children ?? []).map(({ name }) => name);
    const present = children.filter((child) => kernel.devices.get(child)?.record.parent === device);
    kernel.next(present.reverse().flatMap(removeDevice));
  },
} satisfies Handlers;

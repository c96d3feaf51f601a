import type { Kernel } from "../kernel/kernel.js";
import type { DeviceRecord, DriverRecord } from "../kernel/records.js";
import { busOf, type DriverSpec, matches } from "../specs.js";
import type { Handlers } from "./handlers.js";

const mayMatch = ({ spec, unidentified }: DeviceRecord, driver: DriverSpec): boolean =>
  unidentified ? busOf(spec) === busOf(driver) : matches(spec, driver);

/** The drivers that may match a device, in the order of their turns. */
export function driversFor(kernel: Kernel, device: string): DriverRecord[] {
  const record = kernel.device(device);
  const drivers: DriverRecord[] = [];
  for (const name of kernel.catalogue.driversFor(record.spec)) {
    const driver = kernel.drivers.get(name);
    if (driver && !driver.leaving && mayMatch(record, driver.spec)) drivers.push(driver);
  }
  return drivers.sort((a, b) => a.rank - b.rank);
}

/** The devices that a driver may match, oldest first. */
export function devicesFor(kernel: Kernel, driver: DriverSpec): string[] {
  const names = kernel.registered(kernel.catalogue.devicesFor(driver)).map(({ name }) => name);
  return names.filter((name) => mayMatch(kernel.device(name), driver));
}

/** amba_read_periphid(): the supplier for want of which the id cannot be read. Once read, it is kept. */
export function identify(kernel: Kernel, device: string): string | undefined {
  const { unidentified, spec } = kernel.device(device);
  if (!unidentified) return undefined;
  const missing = spec.matchNeeds?.find((supplier) => !kernel.isBound(supplier));
  if (missing === undefined) kernel.update(device, { unidentified: false });
  return missing;
}

/** driver_match_device(), where that returns EPROBE_DEFER. */
export function defersMatch(kernel: Kernel, device: string, driver: string): boolean {
  const waitsFor = identify(kernel, device);
  if (waitsFor === undefined) return false;
  kernel.record({ type: "match.deferred", device, driver, waitsFor });
  kernel.next([{ type: "deferMatch", device }]);
  return true;
}

export const matchCalls = {
  // Nothing looks at the trigger count here, so a supplier that has bound since the match goes unnoticed.
  deferMatch(kernel, { device }) {
    kernel.update(device, { canMatch: true });
    kernel.coordinate({ type: "defer", device });
  },
} satisfies Handlers;

import { busOf, compatibleOf, type DeviceSpec, type DriverSpec } from "../specs.js";

const NOBODY: ReadonlySet<string> = new Set();

class Index {
  private readonly names = new Map<string, Set<string>>();

  add(keys: readonly string[], name: string): void {
    for (const key of keys) this.names.set(key, (this.names.get(key) ?? new Set<string>()).add(name));
  }

  find(keys: readonly string[]): ReadonlySet<string> {
    if (keys.length === 1) return this.names.get(keys[0] as string) ?? NOBODY;
    return new Set(keys.flatMap((key) => [...(this.names.get(key) ?? [])]));
  }
}

/**
 * Finds the few candidates among many devices and drivers. It only grows, so copies of a kernel can share it;
 * what it returns may no longer be registered or match, and comes in no useful order.
 */
export class Catalogue {
  private readonly devices = new Index();
  private readonly drivers = new Index();
  private readonly consumers = new Index();
  /** By bus: a device whose match may be deferred has to do with every driver there. */
  private readonly deferringDevices = new Index();
  private readonly busDrivers = new Index();

  addDevice(spec: DeviceSpec): void {
    this.devices.add(compatibleOf(spec), spec.name);
    if (spec.matchNeeds) this.deferringDevices.add([busOf(spec)], spec.name);
    this.consumers.add(spec.firmwareLinks?.map((link) => link.supplier) ?? [], spec.name);
  }

  addDriver(spec: DriverSpec): void {
    this.drivers.add(compatibleOf(spec), spec.name);
    this.busDrivers.add([busOf(spec)], spec.name);
  }

  devicesFor(driver: DriverSpec): Iterable<string> {
    const [matching, deferring] = [
      this.devices.find(compatibleOf(driver)),
      this.deferringDevices.find([busOf(driver)]),
    ];
    return deferring.size === 0 ? matching : new Set([...matching, ...deferring]);
  }

  driversFor(device: DeviceSpec): Iterable<string> {
    return device.matchNeeds
      ? this.busDrivers.find([busOf(device)])
      : this.drivers.find(compatibleOf(device));
  }

  firmwareConsumersOf(supplier: string): Iterable<string> {
    return this.consumers.find([supplier]);
  }
}

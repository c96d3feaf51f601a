import type { Board, BoardDevice } from "../../linux/board/board.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import type { Driver, InitcallLevel } from "../../linux/drivers/driver.js";
import type { ModuleIndex } from "../../linux/drivers/module-index.js";
import { type FittedBoard, isAbsent } from "./fitted-board.js";

/** A driver as a simulated boot registers it. */
export interface BootDriver {
  /** Unique in the boot. */
  readonly name: string;
  readonly bus: string;
  readonly level: InitcallLevel | "module";
  readonly async?: true | undefined;
  readonly syncState?: true | undefined;
  readonly returns?: "ENODEV";
}

/** Where nothing says which driver a device has: its module, or else one that is built in for its first `compatible`. */
function supposedDriver(device: BoardDevice, modules: ModuleIndex | undefined): BootDriver {
  const { node, bus } = device;
  const isCpu = node.parent?.name === "cpus";
  const matches = isCpu
    ? modules?.modulesForAlias(`platform:${device.name}`)
    : modules?.modulesFor(node, bus);
  const match = matches?.find(({ module }) => !(device.hasBusFallback && /^simple.pm.bus$/.test(module)));
  const name = match?.module ?? ((isCpu ? undefined : compatibles(node)[0]) || device.name);
  return { name, bus, level: match?.builtIn === false ? "module" : "device" };
}

/** Each device's driver, if it has one. With a configuration they are the kernel's own. */
export function bootDrivers(
  board: Board,
  fitted: FittedBoard | undefined,
  modules: ModuleIndex | undefined,
): Map<BoardDevice, BootDriver> {
  const byName = new Map<string, { driver: BootDriver; code: Driver | undefined }>();

  /** Drivers of several buses, or of several files, may have one name. */
  function named(driver: BootDriver, code?: Driver): BootDriver {
    for (let count = 0; ; count++) {
      const name = driver.name + (count === 0 ? "" : count === 1 ? ` (${driver.bus})` : ` (${count})`);
      const taken = byName.get(name) ?? { driver: { ...driver, name }, code };
      byName.set(name, taken);
      if (taken.code === code && taken.driver.bus === driver.bus) return taken.driver;
    }
  }

  function driverOf(device: BoardDevice): BootDriver | undefined {
    if (fitted?.lacksDriver(device)) return undefined;
    const match = fitted?.matchOf(device);
    const isFunction = board.deviceAt(device.node) !== device;
    if (!fitted?.kernel.config && !isFunction) return named(supposedDriver(device, modules));
    if (!device.needsDriver && (match?.driver.role !== "driver" || isAbsent(match))) return undefined;
    if (!match) return named(supposedDriver(device, modules));
    const { name, level, traits } = match.driver;
    const driver: BootDriver = {
      name,
      bus: device.bus,
      level: match.status === "module" ? "module" : level,
      async: traits.includes("async") || undefined,
      syncState: traits.includes("sync-state") || undefined,
    };
    return named(driver, match.driver);
  }

  const drivers = new Map<BoardDevice, BootDriver>();
  for (const device of (fitted ?? board).devices) {
    const driver = driverOf(device);
    if (driver) drivers.set(device, driver);
  }
  return drivers;
}

import type { KernelOptions } from "../../../machines/profiles.js";
import { DEFAULT_BUS, type FirmwareLink } from "../../../machines/specs.js";
import type { Board, BoardDevice, BoardLink, Owner } from "../../linux/board/board.js";
import type { ModuleIndex } from "../../linux/drivers/module-index.js";
import type { Scenario, ScenarioDevice } from "../../model/scenario/schema.js";
import { type BootDriver, bootDrivers } from "./boot-drivers.js";
import { AMBA_PROXY, bootSteps, type Timing } from "./boot-steps.js";
import { registrarOf } from "./costs.js";
import type { FittedBoard } from "./fitted-board.js";

export interface BoardScenarioOptions extends KernelOptions, Timing {
  /** Devices whose probe fails. */
  readonly failing?: ReadonlySet<BoardDevice> | undefined;
  readonly modules?: ModuleIndex | undefined;
  /** Unless given, every device has a driver. */
  readonly fitted?: FittedBoard | undefined;
}

/** `simple_pm_bus_probe()`, for a device that is a bus only by a later `compatible`. */
const FALLBACK: BootDriver = {
  name: "simple-pm-bus (fallback)",
  bus: DEFAULT_BUS,
  level: "device",
  returns: "ENODEV",
};

const isDeclined = (device: BoardDevice) => device.hasBusFallback && device.needsDriver;

/** A supplier that is no device is never registered. Its name says why, since nothing else in a log would. */
const nameOf = (owner: Owner) =>
  owner.kind === "device" ? owner.device.name : `${owner.node.path} (${owner.kind.replace("-", " ")})`;

const unique = <Item>(items: readonly Item[]) => (items.length > 0 ? [...new Set(items)] : undefined);

function firmwareLinksOf(links: readonly BoardLink[]): FirmwareLink[] | undefined {
  const byEnd = new Map<string, FirmwareLink>();
  for (const { supplier, target, enforced, parsed, inCycle } of links) {
    if (!enforced && !(parsed && inCycle && supplier.kind === "device")) continue;
    const nested = target !== supplier.node;
    const link = {
      supplier: nameOf(supplier),
      node: target.path,
      nested: nested || undefined,
      cycle: !enforced || undefined,
    };
    byEnd.set(`${nested} ${enforced} ${link.supplier}`, link);
  }
  return unique([...byEnd.values()]);
}

/** What a device's own probe waits for, whatever fw_devlink does. */
function waitsOf(links: readonly BoardLink[]) {
  const suppliers = (test: (link: BoardLink) => boolean) =>
    unique(links.filter(test).map((link) => nameOf(link.supplier)));
  const isForPins = (link: BoardLink) => (link.through ?? link).resource === "pin group";
  const pins = suppliers((link) => link.driverWaits === "always" && isForPins(link));
  return {
    matchNeeds: suppliers((link) => link.holdsMatch),
    pins: pins && { needs: pins },
    needs: suppliers((link) => link.driverWaits === "always" && !isForPins(link)),
    optional: suppliers((link) => link.driverWaits === "until-timeout" && !link.failsAtTimeout),
    failsWithout: suppliers((link) => link.driverWaits === "until-timeout" && link.failsAtTimeout),
  };
}

/** A board's boot. Drivers of one initcall level, and modules, come in the order of their devices. */
export function boardScenario(board: Board, options: BoardScenarioOptions = {}): Scenario {
  const { fitted, modules, failing } = options;
  const { devices, links, linksFrom } = fitted ?? board;
  const driverOf = bootDrivers(board, fitted, modules);
  const hasProxy = fitted?.kernel.config?.value("CONFIG_MODULES") === "y";
  const drivers = [
    ...(devices.some(isDeclined) ? [FALLBACK] : []),
    ...(hasProxy && devices.some(({ bus }) => bus === AMBA_PROXY.bus) ? [AMBA_PROXY] : []),
    ...new Set(driverOf.values()),
  ];
  const children = new Map<BoardDevice | undefined, string[]>(devices.map((device) => [device, []]));
  for (const device of devices) children.get(registrarOf(device))?.push(device.name);

  const described = devices.map(
    (device): ScenarioDevice => ({
      name: device.name,
      compatible: [driverOf.get(device), isDeclined(device) ? FALLBACK : undefined].flatMap(
        (driver) => driver?.name ?? [],
      ),
      bus: device.bus,
      node: board.deviceAt(device.node) === device ? device.node.path : undefined,
      bestEffort: device === board.console || undefined,
      ...waitsOf(linksFrom(device)),
      firmwareLinks: firmwareLinksOf(linksFrom(device)),
      children: unique(children.get(device) ?? []),
      returns: failing?.has(device) ? "EIO" : undefined,
    }),
  );
  const absent = new Set(
    links.filter(({ supplier }) => supplier.kind !== "device").map(({ supplier }) => nameOf(supplier)),
  );
  return {
    version: 1,
    deferredProbeTimeout: options.deferredProbeTimeout,
    buses: unique(devices.map(({ bus }) => bus).filter((bus) => bus !== DEFAULT_BUS))?.map((name) => ({
      name,
    })),
    devices: [...described, ...[...absent].map((name) => ({ name }))],
    drivers: drivers.map(({ level: _, ...driver }) => driver),
    steps: bootSteps(devices, drivers, driverOf, options),
  };
}

import type { KernelOptions } from "../../../machines/profiles.js";
import { profileOf } from "../../../machines/profiles.js";
import { DEFAULT_BUS, type FirmwareLink } from "../../../machines/specs.js";
import type { Board, BoardDevice, BoardLink, Owner } from "../../linux/board/board.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import type { ModuleIndex } from "../../linux/drivers/module-index.js";
import type { Scenario, ScenarioDevice, Step } from "../../model/scenario/schema.js";

export interface BoardScenarioOptions extends KernelOptions {
  /** Devices whose probe fails. */
  readonly failing?: ReadonlySet<BoardDevice> | undefined;
  readonly modules?: ModuleIndex | undefined;
}

interface Driver {
  readonly name: string;
  readonly bus: string;
  readonly isModule: boolean;
  readonly returns?: "ENODEV";
}

/** `simple_pm_bus_probe()`, for a device that is a bus only by a later `compatible`. */
const FALLBACK: Driver = {
  name: "simple-pm-bus (fallback)",
  bus: DEFAULT_BUS,
  isModule: false,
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
    pins: pins && { needs: pins },
    needs: suppliers((link) => link.driverWaits === "always" && !isForPins(link)),
    optional: suppliers((link) => link.driverWaits === "until-timeout" && !link.failsAtTimeout),
    failsWithout: suppliers((link) => link.driverWaits === "until-timeout" && link.failsAtTimeout),
  };
}

/** A driver for each module or, where none is known, for each first `compatible`, which is taken to be built in. */
function driversOf(board: Board, modules: ModuleIndex | undefined): Map<BoardDevice, Driver> {
  const byName = new Map<string, Driver>();
  return new Map(
    board.devices.map((device) => {
      const { node, bus } = device;
      const isCpu = node.parent?.name === "cpus";
      const matches = isCpu
        ? modules?.modulesForAlias(`platform:${device.name}`)
        : modules?.modulesFor(node, bus);
      const match = matches?.find(({ module }) => !(device.hasBusFallback && /^simple.pm.bus$/.test(module)));
      const plain = match?.module ?? ((isCpu ? undefined : compatibles(node)[0]) || device.name);
      const name = (byName.get(plain)?.bus ?? bus) === bus ? plain : `${plain} (${bus})`;
      const driver = byName.get(name) ?? { name, bus, isModule: match?.builtIn === false };
      byName.set(name, driver);
      return [device, driver];
    }),
  );
}

/**
 * A board's boot: the tree is populated, the built-in drivers register, late-init comes, the modules load and
 * the timeout fires. A tree does not tell the order of drivers, so they come in the order of their devices.
 */
export function boardScenario(board: Board, options: BoardScenarioOptions = {}): Scenario {
  const driverOf = driversOf(board, options.modules);
  const drivers = [...(board.devices.some(isDeclined) ? [FALLBACK] : []), ...new Set(driverOf.values())];
  const children = new Map<BoardDevice | undefined, string[]>(board.devices.map((device) => [device, []]));
  for (const { name, parent, populated } of board.devices)
    if (populated !== "boot") children.get(parent)?.push(name);

  const devices = board.devices.map(
    (device): ScenarioDevice => ({
      name: device.name,
      compatible: [driverOf.get(device)?.name ?? device.name, ...(isDeclined(device) ? [FALLBACK.name] : [])],
      bus: device.bus,
      node: device.node.path,
      ...waitsOf(board.linksFrom(device)),
      firmwareLinks: firmwareLinksOf(board.linksFrom(device)),
      children: unique(children.get(device) ?? []),
      returns: options.failing?.has(device) ? "EIO" : undefined,
    }),
  );
  const absent = new Set(
    board.links.filter(({ supplier }) => supplier.kind !== "device").map(({ supplier }) => nameOf(supplier)),
  );
  const add = (wanted: boolean) =>
    drivers
      .filter(({ isModule }) => isModule === wanted)
      .map(({ name }): Step => ({ op: "add-driver", driver: name, settle: wanted }));

  return {
    version: 1,
    buses: unique(board.devices.map(({ bus }) => bus).filter((bus) => bus !== DEFAULT_BUS))?.map((name) => ({
      name,
    })),
    devices: [...devices, ...[...absent].map((name) => ({ name }))],
    drivers: drivers.map(({ name, bus, returns }) => ({ name, bus, returns })),
    steps: [
      ...board.devices
        .filter(({ populated }) => populated === "boot")
        .map(({ name }): Step => ({ op: "add-device", device: name, settle: false })),
      ...add(false),
      { op: "late-init" },
      ...add(true),
      ...(profileOf(options).hasTimeout ? [{ op: "timeout" } as const] : []),
    ],
  };
}

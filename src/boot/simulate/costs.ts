import type { BoardDevice, BoardLink } from "../../linux/board/board.js";
import { linksBy, waitOf } from "../../linux/board/link.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import type { Match } from "../../linux/drivers/kernel.js";
import { groupBy } from "../group-by.js";
import type { FittedBoard } from "./fitted-board.js";

/** A driver that the kernel does not have, and what the board loses by it. */
export interface MissingDriver {
  /** Nothing if Linux has none. */
  readonly match: Match | undefined;
  /** What it would bind. Never empty. */
  readonly devices: readonly BoardDevice[];
  /** The devices that have a driver and stay unbound, even if every other missing driver were there. */
  readonly strands: readonly BoardDevice[];
}

const supplierOf = ({ supplier }: BoardLink) => (supplier.kind === "device" ? supplier.device : undefined);

/** The device whose probe registers this one. `of_platform_populate()` goes on through a bus that needs no driver. */
export function registrarOf({ parent, populated }: BoardDevice): BoardDevice | undefined {
  if (populated === "boot" || !parent) return undefined;
  return parent.needsDriver ? parent : registrarOf(parent);
}

/**
 * What a boot has left unbound by its end, if some devices have no driver. It follows the waits that a simulated
 * boot has, and so comes to the same without running one.
 */
function lossesOf({ devices, links }: FittedBoard) {
  const linksTo = linksBy(links, supplierOf);
  const children = groupBy(devices, registrarOf);
  return (without: readonly BoardDevice[]): Set<BoardDevice> => {
    const driverless = new Set(without);
    const lost = new Set(without);
    // A device that turns out never to be registered is looked at again: the timeout drops no link to it.
    const unregistered = new Set<BoardDevice>();
    const queue = [...without];
    for (const device of queue) {
      for (const child of children.get(device) ?? []) {
        if (!unregistered.has(child)) queue.push(child);
        unregistered.add(child);
        lost.add(child);
      }
      const isUnregistered = unregistered.has(device);
      const isDriverless = driverless.has(device) && !isUnregistered;
      for (const link of linksTo(device)) {
        const outcome = waitOf(link, { fwDevlink: true, afterTimeout: true, isDriverless, isUnregistered });
        if (outcome === "goes-on" || lost.has(link.consumer)) continue;
        lost.add(link.consumer);
        queue.push(link.consumer);
      }
    }
    return lost;
  };
}

/** The board's missing drivers, the costliest first. With `among`, only those devices count. */
export function missingDrivers(fitted: FittedBoard, among = fitted.devices): MissingDriver[] {
  const { matchOf, lacksDriver } = fitted;
  const losses = lossesOf(fitted);
  const lost = losses(fitted.devices.filter(lacksDriver));
  const stranded = new Set(
    among.filter((device) => lost.has(device) && device.needsDriver && !lacksDriver(device)),
  );
  const driverOf = (device: BoardDevice) => matchOf(device)?.driver ?? compatibles(device.node)[0];
  return [...groupBy(among.filter(lacksDriver), driverOf).values()]
    .map((devices) => ({
      match: devices[0] && matchOf(devices[0]),
      devices,
      strands: [...losses(devices)].filter((device) => stranded.has(device)),
    }))
    .sort((a, b) => b.strands.length - a.strands.length || b.devices.length - a.devices.length);
}

/**
 * Whether the consumer cannot bind without the supplier, or only once the timeout has passed. A PCI host's
 * `iommu-map` does that to each device that it finds.
 */
export const holdsBack = (link: BoardLink): boolean =>
  (link.property === "iommu-map" && link.supplier.kind === "device") ||
  waitOf(link, { fwDevlink: true, afterTimeout: false, isDriverless: true }) !== "goes-on";

/** Some devices and all that they wait for, however indirectly, with suppliers before their consumers. */
export function withSuppliers({ linksFrom }: FittedBoard, wanted: readonly BoardDevice[]): BoardDevice[] {
  const [seen, order] = [new Set<BoardDevice>(), [] as BoardDevice[]];
  const stack = wanted.map((device) => ({ device, isReady: false })).reverse();
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { device, isReady } = top;
    if (isReady) order.push(device);
    if (seen.has(device)) continue;
    seen.add(device);
    stack.push({ device, isReady: true });
    for (const each of [...linksFrom(device).filter(holdsBack).map(supplierOf), registrarOf(device)]) {
      if (each) stack.push({ device: each, isReady: false });
    }
  }
  return order;
}

import type { Board, BoardDevice, BoardLink } from "../../linux/board/board.js";
import { isGeneric } from "../../linux/board/known-code.js";
import { linksBy } from "../../linux/board/link.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import type { DriverClass } from "../../linux/drivers/driver.js";
import { bestMatch, type Kernel, type Match } from "../../linux/drivers/kernel.js";

/** A board with one kernel's drivers. */
export interface FittedBoard {
  readonly board: Board;
  readonly kernel: Kernel;
  /** The board's, and then the functions that their drivers register without a node. Those have their chip's. */
  readonly devices: readonly BoardDevice[];
  readonly links: readonly BoardLink[];
  linksFrom(consumer: BoardDevice): readonly BoardLink[];
  matchOf(device: BoardDevice): Match | undefined;
  /** It needs a driver, and this kernel will not give it one. */
  lacksDriver(device: BoardDevice): boolean;
}

export const isAbsent = ({ status }: Match): boolean => status === "not-built" || status === "blacklisted";

/** The resources that a chip's driver often leaves to one of its functions. */
const CLASS_OF: Readonly<Record<string, DriverClass>> = {
  clock: "clock",
  GPIO: "gpio",
  "IIO channel": "iio",
  "pin group": "pinctrl",
  PWM: "pwm",
  regulator: "regulator",
};

/** A controller's glue leaves the host itself to a function, as `dwc3` does to `xhci-hcd`. */
const isHostOf = (glue: Match, { driver }: Match) =>
  driver.provides.includes("usb") && !glue.driver.provides.includes("regulator");

/** Without its subsystem, a call that asks for a resource is a stub that never defers. */
const SUBSYSTEM_OF: Readonly<Record<string, string>> = {
  "DMA channel": "CONFIG_DMA_ENGINE",
  interconnect: "CONFIG_INTERCONNECT",
  IOMMU: "CONFIG_IOMMU_API",
  "pin group": "CONFIG_PINCTRL",
  "power domain": "CONFIG_PM_GENERIC_DOMAINS",
  regulator: "CONFIG_REGULATOR",
};

/** fw_devlink holds such a consumer until the timeout all the same, and its supplier is still one to build. */
function withStubs({ config }: Kernel, link: BoardLink): BoardLink {
  const option = SUBSYSTEM_OF[link.resource];
  if (!option || !config?.isComplete || config.value(option) === "y" || link.driverWaits === "never")
    return link;
  return { ...link, driverWaits: "until-timeout", failsAtTimeout: false, holdsMatch: false };
}

function matchesFor(kernel: Kernel, { node, bus, name }: BoardDevice): Match[] {
  // A cpufreq driver's device only borrows a CPU's node.
  const listed = node.parent?.name === "cpus" ? [] : kernel.driversForNode(node, bus);
  if (bus !== "platform" || listed.some(({ driver }) => driver.role === "driver")) return listed;
  return [...kernel.driversForAlias(`platform:${name.replace(/([.#]\d+)+$/, "")}`), ...listed];
}

/** Their drivers go by ids that only the hardware has. */
const UNLISTED_BUSES = ["pci", "other"];

/** Whether a device for which no driver is found has none. Some work all the same, by code that binds nothing. */
function isUnknown({ catalogue }: Kernel, device: BoardDevice, parent: Match | undefined): boolean {
  const { node, bus, populated } = device;
  const [first, ...fallbacks] = compatibles(node);
  if (first === undefined || node.parent?.name === "cpus" || UNLISTED_BUSES.includes(bus)) return false;
  if ([first, ...fallbacks].some((each) => !isGeneric(each) && catalogue.matching(each).length > 0))
    return false;
  const isReadByParent =
    bus === "platform" && populated === "parent-probe" && !parent?.driver.traits.includes("populates");
  return !((isReadByParent || fallbacks.includes("syscon")) && catalogue.isDocumented(first));
}

interface FitOptions {
  /** Takes a `compatible` that nothing matches to have a driver all the same. */
  readonly isTrusting?: boolean;
}

/** Finds each device's driver. */
export function fitDrivers(board: Board, kernel: Kernel, { isTrusting }: FitOptions = {}): FittedBoard {
  const matches = new Map(board.devices.map((device) => [device, bestMatch(matchesFor(kernel, device))]));
  const known = new Map<Match, Match[]>();
  const functions = new Map<string, BoardDevice>();

  /** `mfd_add_devices()`: the device of the chip's function that passes a test. */
  function functionOf(chip: BoardDevice, test: (match: Match) => boolean): BoardDevice | undefined {
    const own = matches.get(chip);
    if (!own || own.driver.functions.length === 0) return undefined;
    const all = known.get(own) ?? kernel.functionsOf(own);
    known.set(own, all);
    const match = bestMatch(all.filter(test));
    if (!match) return undefined;
    const name = `${chip.name}:${match.driver.name}`;
    const device = functions.get(name) ?? {
      ...chip,
      name,
      nameIsCertain: false,
      bus: "platform",
      parent: chip,
      populated: "parent-probe",
      hasBusFallback: false,
    };
    functions.set(name, device);
    matches.set(device, match);
    return device;
  }

  /** A chip that has bound still turns a consumer away until the function that supplies it has. */
  function linkToFunction(link: BoardLink): BoardLink[] {
    const { supplier, resource, driverWaits } = link;
    const supplies = ({ driver }: Match) => driver.provides.some((each) => each === CLASS_OF[resource]);
    if (supplier.kind !== "device" || driverWaits !== "always") return [];
    const own = matches.get(supplier.device);
    const device = own && !supplies(own) ? functionOf(supplier.device, supplies) : undefined;
    return device ? [{ ...link, supplier: { ...supplier, device }, parsed: false, enforced: false }] : [];
  }

  const links = [...board.links, ...board.links.flatMap(linkToFunction)].map((link) =>
    withStubs(kernel, link),
  );
  for (const device of board.devices) {
    const own = matches.get(device);
    if (own) functionOf(device, (match) => isHostOf(own, match));
  }

  function lacksDriver(device: BoardDevice): boolean {
    const match = matches.get(device);
    if (!device.needsDriver) return false;
    if (match) return isAbsent(match);
    return !isTrusting && isUnknown(kernel, device, device.parent && matches.get(device.parent));
  }

  const devices = [...board.devices, ...functions.values()];
  const lacking = new Set(devices.filter(lacksDriver));
  return {
    board,
    kernel,
    devices,
    links,
    linksFrom: linksBy(links, ({ consumer }) => consumer),
    matchOf: (device) => matches.get(device),
    lacksDriver: (device) => lacking.has(device),
  };
}

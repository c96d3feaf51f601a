import type { TreeNode } from "../devicetree/tree.js";
import type { Catalogue, Listing } from "./catalogue.js";
import { type DeviceIdentity, identityOf, idsOfAlias, listingsFor } from "./device-ids.js";
import type { Build, Driver } from "./driver.js";
import type { KernelConfig } from "./kernel-config.js";
import { type ModuleIndex, type ModuleMatch, moduleName } from "./module-index.js";
import { optionLevels } from "./option-levels.js";
import { type OptionPlan, planOptions } from "./plan-options.js";
import { type Distance, distanceBetween } from "./release.js";
import { shippedCatalogue } from "./shipped.js";
import { locateMessage, type SourcePlace } from "./source-place.js";

/** From the best for a device to the worst. */
const STATUSES = ["built-in", "module", "unknown", "blacklisted", "not-built"] as const;

export type DriverStatus = (typeof STATUSES)[number];

/** A driver that fits a device, and how one kernel has it. */
export interface Match {
  readonly driver: Driver;
  /** The `compatible`, id or name by which it was found. */
  readonly match: string;
  /** Its name as a module, even where it is built in. */
  readonly module: string;
  /** The options that must all be on for it to be compiled. None for a module that the catalogue lacks. */
  readonly options: readonly string[];
  readonly status: DriverStatus;
  /** False for code that is built in or not at all. */
  readonly canBeModule: boolean;
}

export interface KernelFacts {
  /** The shipped one unless given. */
  readonly catalogue?: Catalogue | undefined;
  readonly config?: KernelConfig | undefined;
  readonly modules?: ModuleIndex | undefined;
  /** Modules that are kept from loading, besides those that `modules` knows of. */
  readonly blacklist?: readonly string[] | undefined;
  /** Reads a file of the source tree from which the catalogue was made. */
  readonly readSource?: ((path: string) => string | undefined) | undefined;
}

/**
 * All that is known of one kernel's drivers. Lists of matches have the most specific `compatible` first, and
 * include early code and helpers: see `driver.role`. An empty list means that this version of Linux has no driver.
 */
export interface Kernel {
  readonly catalogue: Catalogue;
  readonly config: KernelConfig | undefined;
  readonly modules: ModuleIndex | undefined;
  driversFor(device: DeviceIdentity): Match[];
  driversForNode(node: TreeNode, bus?: string): Match[];
  /** For a modalias as sysfs shows it, such as `acpi:INT3472:`, `platform:cpufreq-dt` or `pci:v…`. */
  driversForAlias(modalias: string): Match[];
  /** For the name that a driver prints. */
  driversNamed(name: string): Match[];
  driversInModule(module: string): Match[];
  /**
   * The drivers of the devices that a driver registers by name, such as a PMIC's regulators or a USB controller's
   * host, and of theirs in turn. Where the source does not tell its chips apart, those of all of them.
   */
  functionsOf(match: Match): Match[];
  /** What to change in the configuration to get these drivers. */
  optionsToSet(matches: readonly Pick<Match, "options">[], how?: { readonly builtIn?: boolean }): OptionPlan;
  /**
   * These modules and their soft dependencies, each after what it needs, less what is built in. `modprobe` and
   * initramfs tools add those whose symbols they use.
   */
  modulesToLoad(modules: readonly string[]): string[];
  /** How far a release, as a log gives it, is from the catalogue's. */
  distanceFrom(release: string): Distance;
  /** Where a driver prints a message. It takes the source tree. */
  whereIs(driver: Driver, message: string): SourcePlace | undefined;
}

const rank = ({ status }: Pick<Match, "status">) => STATUSES.indexOf(status);

const isStaged = ({ driver }: Match) => Number(driver.source.startsWith("drivers/staging/"));

/**
 * The match that decides a device's fate. Early code that keeps the node to itself comes before drivers, and those
 * before the rest; among them, one that the kernel has if there is any, else the most specific.
 */
export function bestMatch(matches: readonly Match[]): Match | undefined {
  const deciding = matches.filter(
    ({ driver, status }) =>
      driver.role === "driver" || (driver.traits.includes("no-device") && status !== "not-built"),
  );
  const among = deciding.length > 0 ? deciding : matches;
  return among.find(({ status }) => status === "built-in" || status === "module") ?? among[0];
}

/** Whether a `compatible` has a part number, in which `x` is any character and a last `s` may be a plural's. */
const isOfChip = (compatible: string, chip: string) =>
  new RegExp(`${chip.replace(/(?<=\d)s$/, "").replace(/(?<=\dx*)x/g, ".")}(?!\\d)`).test(compatible);

/** A module that only the kernel's own index knows: a vendor's, or one for a bus that the catalogue has no ids of. */
const strangerIn = (module: string): Driver => ({
  role: "driver",
  name: module,
  bus: undefined,
  source: "",
  builds: [{ module, options: [], decidedBy: "m" }],
  level: "device",
  provides: [],
  traits: [],
  functions: [],
});

export function openKernel(facts: KernelFacts = {}): Kernel {
  const { catalogue = shippedCatalogue(), config, modules, readSource } = facts;
  const levels = optionLevels(catalogue, config);
  const levelOf = (option: string) => levels(option.replace(/^CONFIG_/, ""));
  const blacklist = new Set([...(facts.blacklist ?? []), ...(modules?.blacklist ?? [])].map(moduleName));
  const distanceFrom = (release: string) => distanceBetween(catalogue.version, release);
  const barred = (module: string, status: DriverStatus) =>
    blacklist.has(module) && (status === "module" || status === "unknown") ? "blacklisted" : status;

  const isTristate = (option: string) =>
    option === "m" || catalogue.option(option.replace(/^CONFIG_/, ""))?.[0]?.type === "tristate";

  function statusOf({ module, decidedBy }: Build, options: readonly string[]): DriverStatus {
    if (options.some((option) => levelOf(option) === 0)) return "not-built";
    // Kconfig keeps a driver's option off until those of the folders above it are on.
    const deciding = decidedBy.length > 1 ? options.slice(options.indexOf(decidedBy)) : options;
    if (deciding.every((option) => levelOf(option))) {
      return decidedBy === "m" || (decidedBy !== "y" && levelOf(decidedBy) === 1) ? "module" : "built-in";
    }
    if (modules?.isBuiltIn(module)) return "built-in";
    if (modules?.isLoadable(module)) return "module";
    // Only what can be a module is sure to be in one of the two lists, and only one version has the same names.
    const isListed = modules?.isComplete && distanceFrom(modules.release ?? "") === "same";
    return isTristate(decidedBy) && isListed ? "not-built" : "unknown";
  }

  function matchOf({ driver, options: own }: Listing, match: string): Match {
    const ways = driver.builds.map((build) => {
      const options = [...new Set([...build.options, ...own])];
      const status = barred(build.module, statusOf(build, options));
      return {
        driver,
        match,
        module: build.module,
        options,
        status,
        canBeModule: isTristate(build.decidedBy),
      };
    });
    const missing = ({ options }: Match) => options.filter((option) => levelOf(option) === 0).length;
    return ways.reduce((best, way) =>
      (rank(way) - rank(best) || missing(way) - missing(best)) < 0 ? way : best,
    );
  }

  const matchesOf = (listings: readonly Listing[], match: string) =>
    listings
      .map((listing) => matchOf(listing, match))
      .sort((a, b) => rank(a) - rank(b) || isStaged(a) - isStaged(b));
  const whole = (drivers: readonly Driver[], match: string) =>
    matchesOf(
      drivers.map((driver) => ({ driver, options: [] })),
      match,
    );

  /** The kernel's own aliases outrank the catalogue, which may be of another version. */
  function withAliases(matches: readonly Match[], aliases: readonly ModuleMatch[]): Match[] {
    const standsFor = (one: Match, other: Match) =>
      other.driver.role === "helper"
        ? one.module === other.module && one.driver.role === "driver"
        : one.driver === other.driver;
    const all = matches.filter(
      (match) => (matches.find((each) => standsFor(each, match)) ?? match) === match,
    );
    for (const { module, builtIn, id } of aliases) {
      const status = barred(module, builtIn ? "built-in" : "module");
      const at = all.findIndex((match) => match.module === module);
      const [known] = at >= 0 ? all.slice(at) : whole(catalogue.inModule(module), id);
      const match = known ?? {
        driver: strangerIn(module),
        match: id,
        module,
        options: [],
        canBeModule: true,
      };
      all[at >= 0 ? at : all.length] = { ...match, status };
    }
    return all;
  }

  function driversFor(device: DeviceIdentity): Match[] {
    const listed = listingsFor(catalogue, device).flatMap(([id, listings]) => matchesOf(listings, id));
    const place = ({ match }: Match) => device.compatibles.indexOf(match) >>> 0;
    return withAliases(listed, modules?.modulesForDevice(device) ?? []).sort((a, b) => place(a) - place(b));
  }

  function driversForAlias(modalias: string): Match[] {
    const { compatibles, ids } = idsOfAlias(modalias);
    if (compatibles.length > 0) return driversFor({ compatibles });
    const listed = ids.flatMap((id) => matchesOf(catalogue.listings(id), id.replace(/^acpi:/, "")));
    return withAliases(listed, modules?.modulesForAlias(modalias) ?? []);
  }

  function functionsOf(parent: Match): Match[] {
    const found = new Map([[parent.driver, parent]]);
    for (const { functions } of found.keys()) {
      const own = functions.filter(({ chip }) => chip && isOfChip(parent.match, chip));
      for (const each of functions) {
        if (own.length > 0 && each.chip && !own.includes(each)) continue;
        const named = driversForAlias(`${each.bus}:${each.name}`);
        const matches = each.compatible
          ? driversFor({ compatibles: [each.compatible], bus: each.bus })
          : named;
        for (const match of matches)
          if (match.driver.role === "driver" && !found.has(match.driver)) found.set(match.driver, match);
      }
    }
    return [...found.values()].slice(1);
  }

  const driversInModule = (module: string) => whole(catalogue.inModule(moduleName(module)), module);

  function modulesToLoad(names: readonly string[]): string[] {
    const [seen, order] = [new Set<string>(), [] as string[]];
    function visit(module: string, isWanted: boolean): void {
      if (seen.has(module)) return;
      seen.add(module);
      if (modules?.isBuiltIn(module) || (modules?.isComplete && !isWanted && !modules.isLoadable(module)))
        return;
      const statuses = isWanted ? [] : driversInModule(module).map(({ status }) => status);
      if (statuses.length > 0 && statuses.every((each) => each === "built-in" || each === "not-built"))
        return;
      const soft = modules?.softDependencies(module) ?? catalogue.softDependencies(module);
      for (const name of soft) {
        const meant = name.includes(":")
          ? driversForAlias(name).map((match) => match.module)
          : [moduleName(name)];
        for (const each of meant) visit(each, false);
      }
      order.push(module);
    }
    for (const name of names) visit(moduleName(name), true);
    return order;
  }

  return {
    catalogue,
    config,
    modules,
    driversFor,
    driversForNode: (node, bus) => driversFor(identityOf(node, bus)),
    driversForAlias,
    driversNamed: (name) => whole(catalogue.named(name), name),
    driversInModule,
    functionsOf,
    optionsToSet: (matches, { builtIn = false } = {}) =>
      planOptions(
        catalogue,
        config,
        matches.flatMap(({ options }) => options),
        builtIn,
      ),
    modulesToLoad,
    distanceFrom,
    whereIs: (driver, message) => readSource && locateMessage(readSource, driver, message),
  };
}

import type { CatalogueEntry } from "../catalogue-format.js";
import type { Build, Driver, DriverClass, DriverId, DriverTrait, InitcallLevel } from "../driver.js";
import type { Calls } from "./calls.js";
import { classOfCall, classOfFolder } from "./classes.js";
import type { DriverStruct, FileFacts } from "./scan-file.js";
import { append, folderOf } from "./source-tree.js";

/** A C file that Kbuild compiles. */
export interface Unit {
  readonly source: string;
  readonly builds: readonly Build[];
  readonly calls: Calls;
  readonly facts: FileFacts | undefined;
}

const unique = <T>(values: Iterable<T>): T[] => [...new Set(values)];
const fileName = (source: string) => source.slice(source.lastIndexOf("/") + 1, -2);
/** `drivers/clk` or `sound/soc`: a library outside it is the subsystem's core, not a part of the driver. */
const familyOf = (source: string) => source.split("/", 2).join("/");
const hasDrivers = ({ facts }: Unit) => (facts?.drivers.length ?? 0) > 0;
const POPULATES = /^(devm_)?of_platform_(default_)?populate$/;

/** Joins what the files say, as the linker would, into drivers with their ids. */
export function linkDrivers(units: readonly Unit[]): CatalogueEntry[] {
  const byModule = new Map<string, Unit[]>();
  const byFunction = new Map<string, Unit[]>();
  const byTable = new Map<string, Unit[]>();
  const moduleKeys = ({ source, builds }: Unit) =>
    unique(builds.map(({ module }) => `${familyOf(source)} ${module}`));
  for (const unit of units) {
    for (const key of moduleKeys(unit)) append(byModule, key, unit);
    for (const name of unit.calls.offered) append(byFunction, name, unit);
    for (const name of Object.keys(unit.facts?.tables ?? {})) append(byTable, name, unit);
  }
  const matesOf = (unit: Unit) =>
    unique([unit, ...moduleKeys(unit).flatMap((key) => byModule.get(key) ?? [])]);
  const classes = new Map<string, DriverClass | undefined>();
  function classOf(name: string): DriverClass[] {
    if (!classes.has(name)) classes.set(name, classOfCall(name));
    const found = classes.get(name);
    return found ? [found] : [];
  }

  /** A driver's file, and the libraries beside or just above it whose probe functions it calls. */
  function codeOf(unit: Unit): Unit[] {
    const mates = matesOf(unit);
    const code = new Set(mates.filter(hasDrivers).length > 1 ? [unit] : mates);
    const isNear = ({ source }: Unit) =>
      familyOf(source) === familyOf(unit.source) &&
      `${folderOf(unit.source)}/`.startsWith(`${folderOf(source)}/`);
    for (const { calls } of code) {
      for (const name of calls.called) {
        if (classOf(name).length > 0 || !/probe|_init$|register/.test(name)) continue;
        const [library, ...others] = byFunction.get(name)?.filter(isNear) ?? [];
        if (
          library &&
          others.length === 0 &&
          (mates.includes(library) ||
            /probe|_init$/.test(name) ||
            folderOf(library.source) !== familyOf(library.source))
        )
          code.add(library);
      }
    }
    return [...code];
  }

  function levelOf(unit: Unit, { variable }: DriverStruct): InitcallLevel {
    const all = matesOf(unit).flatMap(({ facts }) => facts?.initcalls ?? []);
    const names = [variable, ...unit.calls.offered];
    const found =
      all.find(({ mentions }) => mentions.includes(variable)) ??
      all.find(({ mentions }) => names.some((name) => mentions.includes(name)));
    return (found ?? all[0])?.level ?? "device";
  }

  const attached = new Set<readonly DriverId[]>();
  function tableFor(unit: Unit, name: string): readonly DriverId[] {
    const homes = byTable.get(name) ?? [];
    const home =
      matesOf(unit).find((mate) => homes.includes(mate)) ?? (homes.length === 1 ? homes[0] : undefined);
    const table = home?.facts?.tables[name] ?? [];
    if (home && matesOf(unit).includes(home)) attached.add(table);
    return table;
  }

  const plain = ({ source, builds }: Unit, role: Driver["role"]): Driver => ({
    role,
    name: fileName(source),
    bus: undefined,
    source,
    builds,
    level: role === "early" ? "early" : "device",
    provides: [],
    traits: [],
    functions: [],
  });

  function bound(unit: Unit, struct: DriverStruct): CatalogueEntry {
    const { bus, options, tables } = struct;
    const code = codeOf(unit);
    const called = unique(code.flatMap(({ calls }) => calls.called));
    const populates: DriverTrait[] = called.some((name) => POPULATES.test(name)) ? ["populates"] : [];
    const name = struct.name ?? (bus === "pci" ? unit.builds[0]?.module : undefined) ?? fileName(unit.source);
    const ids = tables.flatMap((table) => tableFor(unit, table));
    // `platform_match()` and `spi_match_device()` fall back on the driver's name.
    const isByName = (bus === "platform" || bus === "spi") && !ids.some(({ id }) => id.startsWith(`${bus}:`));
    const driver: Driver = {
      ...plain(unit, "driver"),
      name,
      bus,
      builds: unit.builds.map((build) => ({ ...build, options: unique([...build.options, ...options]) })),
      level: levelOf(unit, struct),
      provides: unique([...called.flatMap(classOf), classOfFolder(unit.source) ?? []].flat()).sort(),
      traits: [...struct.traits, ...populates],
      functions: code.flatMap(({ facts }) => facts?.functions ?? []),
    };
    return { driver: isByName ? { ...driver, traits: [...driver.traits, "by-name"] } : driver, ids };
  }

  function early(unit: Unit): CatalogueEntry[] {
    const groups = new Map<string, NonNullable<Unit["facts"]>["early"][number][]>();
    for (const each of unit.facts?.early ?? []) append(groups, [each.provides, each.traits].join(), each);
    return [...groups.values()].map((ids) => ({
      driver: {
        ...plain(unit, "early"),
        provides: [ids[0]?.provides ?? []].flat(),
        traits: ids[0]?.traits ?? [],
      },
      ids,
    }));
  }

  const drivers = units.flatMap((unit) => [
    ...(unit.facts?.drivers ?? []).map((struct) => bound(unit, struct)),
    ...early(unit),
  ]);
  const taken = new Set(
    drivers.flatMap(({ driver, ids }) => ids.map(({ id }) => `${driver.builds[0]?.module} ${id}`)),
  );
  const known = new Set(drivers.flatMap(({ ids }) => ids.map(({ id }) => id)));

  /** The ids that a file knows without binding to them. */
  function leftOver(unit: Unit): CatalogueEntry[] {
    const { tables = {}, announced = [], aliases = [], sought = [] } = unit.facts ?? {};
    const bare = (ids: readonly string[]) => ids.map((id) => ({ id, options: [] }));
    const isNew = ({ id }: DriverId) => !taken.has(`${unit.builds[0]?.module} ${id}`);
    const loadedFor = [...announced.flatMap((name) => tableFor(unit, name)), ...bare(aliases)];
    const read = [
      ...Object.values(tables)
        .filter((table) => !attached.has(table))
        .flat(),
      ...bare(sought),
    ];
    const entries = [
      { driver: plain(unit, "helper"), ids: loadedFor.filter(isNew) },
      { driver: plain(unit, "reader"), ids: read.filter(({ id }) => !known.has(id) && !id.includes(":")) },
    ];
    return entries.filter(({ ids }) => ids.length > 0);
  }

  return [...drivers, ...units.flatMap(leftOver)];
}

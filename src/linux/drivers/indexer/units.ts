import type { Build } from "../driver.js";
import { SETS_UP } from "./calls.js";
import { classOfCall } from "./classes.js";
import type { FileFacts } from "./scan-file.js";
import { append, folderOf } from "./source-tree.js";

/** A C file that Kbuild compiles. */
export interface Unit extends FileFacts {
  readonly source: string;
  readonly builds: readonly Build[];
}

/** What the linker would find for a file. */
export interface Neighbours {
  /** The files of its module, itself first. */
  matesOf(unit: Unit): Unit[];
  /** The files that its probe runs: its module's, and the libraries that it calls. */
  codeOf(unit: Unit): Unit[];
  /** The file that defines an id table that it names. */
  homeOf(unit: Unit, table: string): Unit | undefined;
}

/** `drivers/clk` or `sound/soc`. */
const familyOf = (source: string) => folderOf(source).split("/", 2).join("/");

function indexBy(units: readonly Unit[], keysOf: (unit: Unit) => Iterable<string>): (key: string) => Unit[] {
  const index = new Map<string, Unit[]>();
  for (const unit of units) for (const key of new Set(keysOf(unit))) append(index, key, unit);
  return (key) => index.get(key) ?? [];
}

export function neighbours(units: readonly Unit[]): Neighbours {
  // What is built in has no module, and its names repeat from one subsystem to the next.
  const moduleKeys = ({ source, builds }: Unit) =>
    builds.map(({ module }) => `${familyOf(source)} ${module}`);
  const inModule = indexBy(units, moduleKeys);
  const offering = indexBy(units, ({ offered }) => offered);
  const defining = indexBy(units, ({ tables }) => Object.keys(tables));
  const matesOf = (unit: Unit) => [...new Set([unit, ...moduleKeys(unit).flatMap(inModule)])];

  function codeOf(unit: Unit): Unit[] {
    const mates = matesOf(unit);
    const isShared = mates.some((mate) => mate !== unit && mate.drivers.length > 0);
    const code = new Set(isShared ? [unit] : mates);
    /** A library is beside or above its users, unless it does their whole probe, as that of a licensed block does. */
    const mayServe = ({ source, drivers }: Unit, name: string) =>
      familyOf(source) === familyOf(unit.source) &&
      (unit.source.startsWith(`${folderOf(source)}/`) ||
        (/_(?:probe|bind)$/.test(name) && drivers.length === 0));
    /** A subsystem's core offers every driver ways to register things, and is a part of none. */
    const isCore = ({ source }: Unit, name: string) =>
      folderOf(source) === familyOf(source) && !/probe|_init$/.test(name);
    for (const { called } of code) {
      for (const name of called.filter((each) => SETS_UP.test(each) && !classOfCall(each))) {
        const [library, another] = offering(name).filter((each) => mayServe(each, name));
        if (library && !another && (mates.includes(library) || !isCore(library, name))) code.add(library);
      }
    }
    return [...code];
  }

  function homeOf(unit: Unit, table: string): Unit | undefined {
    const homes = defining(table);
    return matesOf(unit).find((mate) => homes.includes(mate)) ?? (homes.length === 1 ? homes[0] : undefined);
  }

  return { matesOf, codeOf, homeOf };
}

import type {
  Build,
  ChipFunction,
  Driver,
  DriverClass,
  DriverId,
  DriverTrait,
  InitcallLevel,
} from "./driver.js";
import type { OptionDefinition } from "./option.js";

/**
 * A catalogue is lines of tab-separated fields. All lines are sorted, so that a lookup is a binary search in the
 * text, and a new kernel gives a small diff. The first field is a letter for the kind of line, and its key:
 *
 *     B group       the compatibles that only a binding has, less their group
 *     C compatible  a chip's function that takes such a node
 *     D name#n      role or bus, source, builds, level, classes, traits, functions
 *     I group       name#n, the options of these ids, the ids less their group
 *     M module      its soft dependencies
 *     O option      type, prompt, depends, defaults, selects (a line for each definition)
 *     V version
 */

export interface CatalogueEntry {
  readonly driver: Driver;
  readonly ids: readonly DriverId[];
}

interface CatalogueFacts {
  readonly version: string;
  readonly entries: readonly CatalogueEntry[];
  readonly documented: ReadonlySet<string>;
  readonly softDependencies: ReadonlyMap<string, readonly string[]>;
  readonly options: ReadonlyMap<string, readonly OptionDefinition[]>;
}

/** An id's vendor or bus with its separator, and the rest. */
export function splitId(id: string): [group: string, rest: string] {
  const end = id.search(/[,:]/) + 1;
  return [id.slice(0, end), id.slice(end)];
}

/** Keeps a value to one word of printable ASCII that is safe in a template literal. */
export const escaped = (text: string): string =>
  text.replace(
    /[^!-~]|[%#=|`$\\]/g,
    (each) => `%${(each.charCodeAt(0) & 0xff).toString(16).padStart(2, "0")}`,
  );

export const unescaped = (text: string): string =>
  text.replace(/%(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

export const words = (field = ""): string[] => (field ? field.split(" ") : []);
export const prefixed = (option: string): string => `CONFIG_${option}`;

const moduleOf = (source: string) => source.slice(source.lastIndexOf("/") + 1, -2).replaceAll("-", "_");
const ROLES = ["early", "helper", "reader"] as const;

/** `module:A B *C`, where `C` decides. The module is left out where it is called after the file. */
function writeBuild({ module, options, decidedBy }: Build, source: string): string {
  const all = decidedBy === "m" ? [...options, "m"] : options;
  const marked = all.map((option) => (option === decidedBy ? `*${option}` : option));
  return `${module === moduleOf(source) ? "" : `${escaped(module)}:`}${marked.join(" ")}`;
}

function readBuild(text: string, source: string): Build {
  const colon = text.lastIndexOf(":");
  const options = words(text.slice(colon + 1));
  const deciding = options.find((option) => option.startsWith("*"))?.slice(1) ?? "y";
  return {
    module: colon < 0 ? moduleOf(source) : unescaped(text.slice(0, colon)),
    options: options.filter((option) => option !== "*m").map((option) => prefixed(option.replace("*", ""))),
    decidedBy: deciding === "y" || deciding === "m" ? deciding : prefixed(deciding),
  };
}

/** `name=compatible|chip`. An auxiliary device's name has its module's before it, and a `+` here. */
function writeFunction({ name, bus, compatible = "", chip = "" }: ChipFunction): string {
  const text = `${bus === "auxiliary" ? "+" : ""}${escaped(name)}=${escaped(compatible)}|${chip}`;
  return text.replace(/=?\|$|=(?=\|)/, "");
}

function readFunction(text: string): ChipFunction {
  const [, mark, name = "", compatible, chip] = /^(\+?)([^=|]*)(?:=([^|]*))?(?:\|(.*))?/.exec(text) ?? [];
  const bus = mark ? "auxiliary" : "platform";
  return { name: unescaped(name), bus, compatible: compatible && unescaped(compatible), chip };
}

function writeDriver(driver: Driver): string[] {
  const { role, bus, source, builds, level, provides, traits, functions } = driver;
  return [
    bus === "platform" ? "" : (bus ?? role),
    escaped(source.slice(0, -2).replace(/^drivers\//, "/")),
    [...new Set(builds.map((build) => writeBuild(build, source)))].join("|"),
    level === "device" ? "" : level,
    provides.join(" "),
    traits.join(" "),
    [...new Set(functions.map(writeFunction))].join(" "),
  ];
}

/** The fields of a `D` line, with its key first. */
export function readDriver(fields: readonly string[]): Driver {
  const [key = "", kind, path = "", builds = "", level, provides, traits, functions] = fields;
  const role = ROLES.find((each) => each === kind) ?? "driver";
  const source = `${unescaped(path).replace(/^\//, "drivers/")}.c`;
  return {
    role,
    name: unescaped(key.replace(/#.*/, "")),
    bus: role === "driver" ? kind || "platform" : undefined,
    source,
    builds: builds.split("|").map((build) => readBuild(build, source)),
    level: (level || "device") as InitcallLevel,
    provides: words(provides) as DriverClass[],
    traits: words(traits) as DriverTrait[],
    functions: words(functions).map(readFunction),
  };
}

const expressions = (list: readonly string[]) => list.join(" ").replace(/[^ -~]|[`$\\]/g, "");

function writeDefinition({ type, prompt, depends, defaults, selects }: OptionDefinition): string[] {
  return [type.charAt(0), ...[[prompt ?? ""], depends, defaults, selects].map(expressions)];
}

/** The fields of an `O` line, with its key first. */
export function readDefinition([
  ,
  type,
  prompt,
  depends,
  defaults,
  selects,
]: readonly string[]): OptionDefinition {
  return {
    type: type === "b" ? "bool" : "tristate",
    prompt: prompt || undefined,
    depends: words(depends),
    defaults: words(defaults),
    selects: words(selects),
  };
}

function idLines(key: string, { driver, ids }: CatalogueEntry): string[][] {
  const lines = new Map<string, Set<string>>();
  for (const { id, options } of ids) {
    const [group, rest] = splitId(id);
    const own = options.filter((option) => !driver.builds.every((build) => build.options.includes(option)));
    const head = [`I${escaped(group)}`, key, [...new Set(own)].join(" ")].join("\t");
    lines.set(head, (lines.get(head) ?? new Set()).add(escaped(rest)));
  }
  return [...lines].map(([head, names]) => [head, [...names].sort().join(" ")]);
}

function bindingLines({ documented, entries }: CatalogueFacts): string[][] {
  const known = new Set(entries.flatMap(({ ids }) => ids.map(({ id }) => id)));
  const groups = new Map<string, string[]>();
  for (const [group, rest] of [...documented]
    .filter((each) => !known.has(each))
    .sort()
    .map(splitId)) {
    groups.set(group, [...(groups.get(group) ?? []), escaped(rest)]);
  }
  return [...groups].map(([group, names]) => [`B${escaped(group)}`, names.join(" ")]);
}

/** The text of a catalogue. Options come without `CONFIG_`. */
export function writeCatalogue(facts: CatalogueFacts): string {
  const { version, entries, softDependencies, options } = facts;
  const lines = [[`V${version}`], ...bindingLines(facts)];
  const counts = new Map<string, number>();
  for (const entry of entries) {
    const { name } = entry.driver;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    const key = escaped(name) + (count > 1 ? `#${count}` : "");
    lines.push([`D${key}`, ...writeDriver(entry.driver)], ...idLines(key, entry));
  }
  for (const { name, compatible } of entries.flatMap(({ driver }) => driver.functions)) {
    if (compatible) lines.push([`C${escaped(compatible)}`, escaped(name)]);
  }
  for (const [module, others] of softDependencies) {
    if (others.length > 0) lines.push([`M${escaped(module)}`, [...new Set(others)].map(escaped).join(" ")]);
  }
  for (const [name, definitions] of options) {
    lines.push(...definitions.map((definition) => [`O${escaped(name)}`, ...writeDefinition(definition)]));
  }
  const texts = new Set(lines.map((fields) => fields.join("\t").trimEnd()));
  return `${[...texts].sort().join("\n")}\n`;
}

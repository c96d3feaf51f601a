import {
  escaped,
  prefixed,
  readDefinition,
  readDriver,
  splitId,
  unescaped,
  words,
} from "./catalogue-format.js";
import type { Driver } from "./driver.js";
import { nearestSpelling } from "./nearest-spelling.js";
import type { OptionDefinition, Selector } from "./option.js";

/** A driver that has an id in its tables. */
export interface Listing {
  readonly driver: Driver;
  /** What the `#if`s around that entry need, beyond the driver's own options. */
  readonly options: readonly string[];
}

/** What one Linux source tree says about its drivers, whatever the configuration. */
export interface Catalogue {
  /** Such as `6.12.1`. */
  readonly version: string;
  /**
   * All that know an id: a `compatible`, or one like `acpi:INT3472`, `i2c:pca9555`, `spi:m25p80`,
   * `platform:axp20x-pek`, `amba:00041011` or `auxiliary:pmic_glink.altmode`. A driver is one object throughout.
   */
  matching(id: string): Driver[];
  /** The same, with each entry's own conditions. */
  listings(id: string): Listing[];
  /** The drivers that print this name. */
  named(name: string): Driver[];
  /** The drivers in a module. */
  inModule(module: string): Driver[];
  /** The names under which chips' drivers register a function for a node with this `compatible`. */
  functionsFor(compatible: string): readonly string[];
  /** Whether a binding has this `compatible` though no code does, as is usual for one with a fallback. */
  isDocumented(compatible: string): boolean;
  /** The known `compatible` of which an unknown one looks like a misspelling. */
  nearest(compatible: string): string | undefined;
  /**
   * An option's entries, by its name without `CONFIG_`: several where each architecture has its own. Only the
   * options that bear on a driver are known.
   */
  option(name: string): readonly OptionDefinition[] | undefined;
  /** The entries that select an option. */
  selectors(name: string): readonly Selector[];
  /** What a module's `MODULE_SOFTDEP()` names. */
  softDependencies(module: string): string[];
}

/** Where the first line that is not less than `prefix` starts. */
function lowerBound(text: string, prefix: string): number {
  const lineFrom = (at: number) => at && (text.indexOf("\n", at - 1) + 1 || text.length);
  let low = 0;
  for (let high = text.length; low < high; ) {
    const middle = (low + high) >> 1;
    const start = lineFrom(middle);
    if (start < text.length && text.slice(start, start + prefix.length) < prefix) low = start + 1;
    else high = middle;
  }
  return lineFrom(low);
}

function remembered<T>(find: (key: string) => T): (key: string) => T {
  const found = new Map<string, T>();
  return (key) => {
    if (!found.has(key)) found.set(key, find(key));
    return found.get(key) as T;
  };
}

/** Opens the text that `indexSource()` wrote. Nothing is parsed until it is looked up. */
export function readCatalogue(text: string): Catalogue {
  const block = remembered((prefix) =>
    text.slice(lowerBound(text, prefix), lowerBound(text, `${prefix}\x7f`)),
  );
  const fieldsOf = (line: string) => line.slice(1).split("\t");

  function rows(prefix: string): string[][] {
    const lines = block(prefix.charAt(0));
    const found: string[][] = [];
    for (let at = lowerBound(lines, prefix); lines.startsWith(prefix, at); ) {
      const end = lines.indexOf("\n", at) + 1 || lines.length + 1;
      found.push(fieldsOf(lines.slice(at, end - 1)));
      at = end;
    }
    return found;
  }

  const driverAt = remembered((key) => readDriver(rows(`D${key}\t`)[0] ?? []));
  const listings = remembered(search);

  /** The lines of one kind in which a pattern occurs. */
  function rowsWith(kind: string, pattern: RegExp): string[][] {
    const lines = block(kind);
    const starts = [...lines.matchAll(pattern)].map(({ index }) => lines.lastIndexOf("\n", index) + 1);
    return [...new Set(starts)].map((start) => fieldsOf(lines.slice(start, lines.indexOf("\n", start))));
  }

  const listing = ([, key = "", needs]: readonly string[]) => ({
    driver: driverAt(key),
    options: words(needs).map(prefixed),
  });

  function named(name: string): Driver[] {
    const keys = ["\t", "#"].flatMap((end) => rows(`D${escaped(name)}${end}`));
    return keys.map(([key = ""]) => driverAt(key)).filter(({ role }) => role === "driver");
  }

  function inModule(module: string): Driver[] {
    if (!/^\w+$/.test(module)) return [];
    const mentions = new RegExp(`/${module.replaceAll("_", "[-_]")}\\t|[\\t|]${module}:`, "g");
    const isIn = ({ role, builds }: Driver) =>
      role === "driver" && builds.some((build) => build.module === module);
    return rowsWith("D", mentions)
      .map(([key = ""]) => driverAt(key))
      .filter(isIn);
  }

  /** `amba_lookup()` */
  function primeCells(hex: string): Listing[] {
    const fits = (entry: string) => {
      const [id = 0, mask = 0] = entry.split("/").map((part) => Number.parseInt(part, 16));
      return (Number.parseInt(hex, 16) & mask) >>> 0 === id;
    };
    return rows("Iamba:\t").flatMap((fields) => (words(fields[3]).some(fits) ? [listing(fields)] : []));
  }

  function search(id: string): Listing[] {
    const [group, rest] = splitId(id);
    if (group === "amba:") return primeCells(rest);
    const [lines, word] = [block(`I${escaped(group)}\t`), escaped(rest)];
    const found: Listing[] = [];
    for (let at = word ? lines.indexOf(word) : -1; at >= 0; at = lines.indexOf(word, at + 1)) {
      if (!"\t ".includes(lines.charAt(at - 1)) || !" \n".includes(lines.charAt(at + word.length))) continue;
      const end = lines.indexOf("\n", at);
      const fields = fieldsOf(lines.slice(lines.lastIndexOf("\n", at) + 1, end));
      if (words(fields[3]).includes(word)) found.push(listing(fields));
      at = end;
    }
    // `platform_match()` and `spi_match_device()` fall back on the driver's name.
    const isByName = ({ bus, traits }: Driver) => `${bus}:` === group && !traits.includes("id-table");
    const byName = group === "platform:" || group === "spi:" ? named(rest).filter(isByName) : [];
    return [...found, ...byName.map((driver) => ({ driver, options: [] }))];
  }

  /** The compatibles in one kind of line, whose last field lists them. */
  function compatiblesIn(prefix: string): string[] {
    return rows(prefix).flatMap(([vendor = "", ...fields]) =>
      vendor.endsWith(":") ? [] : words(fields.at(-1)).map((name) => unescaped(vendor + name)),
    );
  }

  const isDocumented = (compatible: string) =>
    words(rows(`B${escaped(splitId(compatible)[0])}\t`)[0]?.[1]).includes(escaped(splitId(compatible)[1]));

  const dictionary = remembered((group) => [...compatiblesIn(`I${group}`), ...compatiblesIn(`B${group}`)]);

  function nearest(compatible: string): string | undefined {
    if (listings(compatible).length > 0 || isDocumented(compatible)) return undefined;
    const [vendor] = splitId(compatible);
    // The slip may be in the vendor's name, or in the comma.
    const siblings = vendor ? dictionary(`${escaped(vendor)}\t`) : [];
    return nearestSpelling(compatible, siblings.length > 0 ? siblings : dictionary(""));
  }

  function option(name: string): OptionDefinition[] | undefined {
    const definitions = rows(`O${escaped(name)}\t`).map(readDefinition);
    return definitions.length > 0 ? definitions : undefined;
  }

  function selectors(target: string): Selector[] {
    if (!/^\w+$/.test(target)) return [];
    // The selects are a line's last field.
    return rowsWith("O", new RegExp(`${target}\\b(?=[^\\t\\n]*\\n)`, "g")).flatMap((fields) => {
      const { depends, selects } = readDefinition(fields);
      return selects
        .map((select) => select.split("?"))
        .flatMap(([name, condition = "y"]) =>
          name === target ? { name: fields[0] ?? "", depends, condition } : [],
        );
    });
  }

  return {
    version: rows("V")[0]?.[0] ?? "",
    matching: (id) => [...new Set(listings(id).map(({ driver }) => driver))],
    listings,
    named,
    inModule,
    functionsFor: remembered((compatible) =>
      rows(`C${escaped(compatible)}\t`).map(([, name = ""]) => unescaped(name)),
    ),
    isDocumented,
    nearest,
    option: remembered(option),
    selectors: remembered(selectors),
    softDependencies: (module) => words(rows(`M${escaped(module)}\t`)[0]?.[1]).map(unescaped),
  };
}

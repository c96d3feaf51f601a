import { type Line, styled } from "../../text/styled.js";
import { table } from "../../text/table.js";
import type { Driver } from "./driver.js";
import type { DriverStatus, Kernel, Match } from "./kernel.js";
import { kernelNotes } from "./kernel-notes.js";

/** One driver for one id, as `drivers --json` prints it. */
export interface DriverRow {
  readonly match: string;
  readonly module: string;
  readonly config: readonly string[];
  readonly driver: string;
  readonly role: Driver["role"];
  readonly bus: string | null;
  readonly source: string | null;
  readonly status: DriverStatus;
  /** For one that is not built, the lines to add to the configuration. Null if no setting would build it. */
  readonly set?: readonly string[] | null;
}

interface Unmatched {
  readonly match: string;
  /** A known `compatible` that it may be a misspelling of. */
  readonly nearest: string | null;
  /** Whether a binding has it. A node with such a `compatible` usually has another after it. */
  readonly documented: boolean;
  /** The files that look for it, with no driver. */
  readonly readBy: readonly string[];
}

export interface MatchReport {
  readonly drivers: readonly DriverRow[];
  readonly modules: readonly string[];
  readonly unmatched: readonly Unmatched[];
  /** The version of Linux that the facts are from. */
  readonly catalogue: string;
  readonly notes: readonly string[];
}

export function driverRow(kernel: Kernel, found: Match): DriverRow {
  const { match, module, options, driver, status } = found;
  const { name, role, bus = null, source } = driver;
  const row = { match, module, config: options, driver: name, role, bus, source: source || null, status };
  if (status !== "not-built") return row;
  const { settings, unmet } = kernel.optionsToSet([found]);
  return { ...row, set: unmet.length > 0 ? null : settings.map(({ option, value }) => `${option}=${value}`) };
}

/** A user's word may be a modalias, a `compatible` or an ACPI id, or failing those a chip's or a driver's name. */
function lookUp(kernel: Kernel, id: string): Match[] {
  if (/^\w+:/.test(id)) return kernel.driversForAlias(id);
  const acpi = id.includes(",") ? [] : kernel.driversForAlias(`acpi:${id}:`);
  const found = [...kernel.driversFor({ compatibles: [id] }), ...acpi];
  if (found.length > 0) return found;
  const byBus = ["amba", "i2c", "spi"].flatMap((bus) => kernel.driversFor({ compatibles: [id], bus }));
  return byBus.length > 0 ? byBus : kernel.driversNamed(id);
}

/** The modules to load for these drivers. */
export function modulesFor(kernel: Kernel, matches: readonly Match[]): string[] {
  const loaded = matches.filter(
    ({ status, canBeModule }) => canBeModule && status !== "built-in" && status !== "not-built",
  );
  return kernel.modulesToLoad(loaded.map(({ module }) => module));
}

/** The answer to `drivers --match`. */
export function matchReport(kernel: Kernel, ids: readonly string[]): MatchReport {
  const { catalogue } = kernel;
  const found = [...new Set(ids)].map((id) => ({ id, matches: lookUp(kernel, id) }));
  const matches = found.flatMap(({ id, matches }) => matches.map((match) => ({ ...match, match: id })));
  return {
    drivers: matches.map((match) => driverRow(kernel, match)),
    modules: modulesFor(kernel, matches),
    unmatched: found
      .filter(({ matches }) => matches.length === 0)
      .map(({ id }) => ({
        match: id,
        nearest: catalogue.nearest(id) ?? null,
        documented: catalogue.isDocumented(id),
        readBy: catalogue.matching(id).map(({ source }) => source),
      })),
    catalogue: catalogue.version,
    notes: kernelNotes(kernel),
  };
}

const IN_WORDS: Record<DriverStatus, string> = {
  "built-in": "built in",
  module: "a module",
  blacklisted: "a module, blacklisted",
  "not-built": "not built",
  unknown: "",
};

function rowText({ match, driver, role, bus, source, module, config, status, set }: DriverRow): Line[] {
  const bound = bus ? `${bus} driver` : "by this kernel's aliases";
  const kind = role === "driver" ? bound : role === "early" ? "set up early" : "only loaded for it";
  const advice =
    set === null
      ? "no option that can be turned on here builds it"
      : set?.length
        ? `set ${set.join(" ")}`
        : "";
  const facts = [
    ["driver", `${driver} (${kind})`],
    ["source", source ?? ""],
    ["module", module],
    ["options", config.join(" ")],
    ["here", [IN_WORDS[status], advice].filter(Boolean).join(": ")],
  ];
  return [[styled("bold", match)], ...table(facts.filter(([, value]) => value)).map((line) => `  ${line}`)];
}

function unmatchedText({ nearest, documented, readBy }: Unmatched, version: string): string {
  if (readBy.length > 0) return `no driver binds to it; it is read by ${readBy.join(", ")}`;
  const none = `Linux ${version} has no driver for it`;
  if (documented) return `${none}, though it has a binding; try the node's next compatible`;
  return nearest ? `${none}; did you mean "${nearest}"?` : none;
}

export function matchText({ drivers, unmatched, catalogue, notes }: MatchReport): Line[] {
  const none = unmatched.map((each): Line[] => [
    [styled("bold", each.match)],
    `  ${unmatchedText(each, catalogue)}`,
  ]);
  const blocks = [...drivers.map(rowText), ...none, ...notes.map((note) => [`Note: ${note}`])];
  return blocks.flatMap((block, index) => (index > 0 ? ["", ...block] : block));
}

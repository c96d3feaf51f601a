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

/** A user's word may be a `compatible`, an ACPI id, a modalias, or failing those the name that a driver prints. */
function lookUp(kernel: Kernel, id: string): Match[] {
  if (/^\w+:/.test(id)) return kernel.driversForAlias(id);
  const acpi = id.includes(",") ? [] : kernel.driversForAlias(`acpi:${id}:`);
  const found = [...kernel.driversFor({ compatibles: [id] }), ...acpi];
  return found.length > 0 ? found : kernel.driversNamed(id);
}

/** The answer to `drivers --match`. */
export function matchReport(kernel: Kernel, ids: readonly string[]): MatchReport {
  const { catalogue } = kernel;
  const found = [...new Set(ids)].map((id) => ({ id, matches: lookUp(kernel, id) }));
  const matches = found.flatMap(({ id, matches }) => matches.map((match) => ({ ...match, match: id })));
  const isLoaded = ({ status, canBeModule }: Match) =>
    canBeModule && status !== "built-in" && status !== "not-built";
  return {
    drivers: matches.map((match) => driverRow(kernel, match)),
    modules: kernel.modulesToLoad(matches.filter(isLoaded).map(({ module }) => module)),
    unmatched: found
      .filter(({ matches }) => matches.length === 0)
      .map(({ id }) => ({
        match: id,
        nearest: catalogue.nearest(id) ?? null,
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
  const kind = { driver: `${bus ?? "a"} driver`, early: "set up early", helper: "loaded for it", reader: "" }[
    role
  ];
  const advice =
    set === null ? "no setting builds it for this architecture" : set?.length ? `set ${set.join(" ")}` : "";
  const facts = [
    ["driver", `${driver} (${kind})`],
    ["source", source ?? ""],
    ["module", module],
    ["options", config.join(" ")],
    ["here", [IN_WORDS[status], advice].filter(Boolean).join(": ")],
  ];
  return [[styled("bold", match)], ...table(facts.filter(([, value]) => value)).map((line) => `  ${line}`)];
}

export function matchText({ drivers, unmatched, catalogue, notes }: MatchReport): Line[] {
  const none = unmatched.map(({ match, nearest, readBy }): Line[] => {
    const hint = nearest ? `; did you mean "${nearest}"?` : "";
    const said =
      readBy.length > 0
        ? `no driver binds to it; ${readBy.join(", ")} reads it`
        : `Linux ${catalogue} has no driver for it${hint}`;
    return [[styled("bold", match)], `  ${said}`];
  });
  const blocks = [...drivers.map(rowText), ...none, ...notes.map((note) => [`Note: ${note}`])];
  return blocks.flatMap((block, index) => (index > 0 ? ["", ...block] : block));
}

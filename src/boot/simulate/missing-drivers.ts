import { compatibles } from "../../linux/devicetree/properties.js";
import type { Kernel } from "../../linux/drivers/kernel.js";
import { driverRow } from "../../linux/drivers/match-report.js";
import { counted, type Line, styled } from "../../text/styled.js";
import type { MissingDriver } from "./costs.js";
import { someOf } from "./some-of.js";

/** A missing driver as `drivers --json` and `run --json` print it. */
export interface MissingRow {
  /** The `compatible` or id. */
  readonly match: string;
  readonly reason: "not-built" | "blacklisted" | "unmatched";
  readonly driver: string | null;
  readonly module: string | null;
  /** The lines to add to the configuration. Null if none would build it. */
  readonly set: readonly string[] | null;
  /** For an unmatched `compatible`, a known one that it may be a misspelling of. */
  readonly nearest: string | null;
  /** What it would bind. */
  readonly devices: readonly string[];
  /** The devices that have a driver, and stay unbound without this one. */
  readonly strands: readonly string[];
}

export function missingRow(kernel: Kernel, { match, devices, strands }: MissingDriver): MissingRow {
  const names = { devices: devices.map(({ name }) => name), strands: strands.map(({ name }) => name) };
  if (match) {
    const { driver, module, set = null } = driverRow(kernel, match);
    const reason = match.status === "blacklisted" ? "blacklisted" : "not-built";
    return { match: match.match, reason, driver, module, set, nearest: null, ...names };
  }
  const [compatible = ""] = devices[0] ? compatibles(devices[0].node) : [];
  const nearest = kernel.catalogue.nearest(compatible) ?? null;
  return { match: compatible, reason: "unmatched", driver: null, module: null, set: null, nearest, ...names };
}

const MOST_NAMES = 6;

function remedy({ reason, module, set, nearest }: MissingRow): string {
  if (reason === "unmatched") return `matches no driver${nearest ? `; did you mean "${nearest}"?` : ""}`;
  if (reason === "blacklisted") return `is in ${module}, which is blacklisted`;
  return set
    ? `is not built: set ${set.join(" ")}`
    : "is not built, and no setting builds it for this kernel";
}

/** Each missing driver with its remedy, its devices and its cost. */
export function missingText(rows: readonly MissingRow[]): Line[] {
  const detail = (label: string, text: string): Line => ["    ", styled("dim", label.padEnd(9)), text];
  return rows.flatMap((row) => {
    const { driver, match, devices, strands } = row;
    const cost = `${counted(strands.length, "device")}: ${someOf(strands, MOST_NAMES)}`;
    return [
      ["  ", styled("bold", driver ?? `"${match}"`), ` ${remedy(row)}`],
      detail("for", someOf(devices, MOST_NAMES)),
      ...(strands.length > 0 ? [detail("strands", cost)] : []),
    ];
  });
}

/** The same for a run, with one line for the drivers that are merely left out and that nothing waits for. */
export function missingSummary(rows: readonly MissingRow[]): Line[] {
  const isHarmless = ({ reason, strands }: MissingRow) => reason === "not-built" && strands.length === 0;
  const harmless = rows.filter(isHarmless).flatMap(({ driver }) => driver ?? []);
  return [
    `${counted(rows.length, "driver is", "drivers are")} missing:`,
    ...missingText(rows.filter((row) => !isHarmless(row))),
    ...(harmless.length > 0 ? [`  not built, and not waited for: ${someOf(harmless)}`] : []),
  ];
}

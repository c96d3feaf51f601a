import type { BootState, LoggedDevice } from "../../model/event-log/boot-state.js";
import { statePathOf } from "./look.js";

/** One thing that an event changed. An absent value is `none`. */
export interface Difference {
  readonly what: string;
  readonly before: string;
  readonly after: string;
}

type Fields = Map<string, string | number | boolean | undefined>;

/** Of a longer list, only the part around the change is shown. */
const MOST_NAMES = 6;

function fieldsOf(state: BootState): Fields {
  const fields: Fields = new Map();
  const ofDevice = (device: LoggedDevice) => ({
    state: statePathOf(device),
    driver: device.driver,
    "waits for": device.waitsFor,
    reason: device.reason,
    failure: device.failure,
  });
  for (const [name, device] of state.devices)
    for (const [field, value] of Object.entries(ofDevice(device))) fields.set(`${name}: ${field}`, value);
  for (const { consumer, supplier, status, enforced } of state.links.values())
    fields.set(`link from ${consumer} to ${supplier}`, enforced ? status : `${status}, not enforced`);
  for (const driver of state.drivers) fields.set(`driver ${driver}`, "registered");
  return fields
    .set("trigger count", state.triggerCount)
    .set("probes running", state.probeCount)
    .set("probing is blocked", state.blocked)
    .set("retries are enabled", state.retriesEnabled);
}

function listDifference(what: string, before: readonly string[], after: readonly string[]): Difference[] {
  const first = [...before, undefined].findIndex((name, index) => name !== after[index]);
  if (first < 0) return [];
  const from = Math.max(before.length, after.length) > MOST_NAMES ? Math.max(0, first - 1) : 0;
  const words = (names: readonly string[]) =>
    [from > 0 && "…", ...names.slice(from, from + MOST_NAMES), names.length > from + MOST_NAMES && "…"]
      .filter(Boolean)
      .join(", ") || "empty";
  return [{ what, before: words(before), after: words(after) }];
}

export function differencesBetween(before: BootState, after: BootState): Difference[] {
  const [old, now] = [fieldsOf(before), fieldsOf(after)];
  const words = (fields: Fields, what: string) => String(fields.get(what) ?? "none");
  return [
    ...listDifference("pending list", [...before.pending], [...after.pending]),
    ...listDifference("active list", [...before.active], [...after.active]),
    ...[...new Set([...old.keys(), ...now.keys()])]
      .filter((what) => old.get(what) !== now.get(what))
      .map((what) => ({ what, before: words(old, what), after: words(now, what) })),
    ...listDifference("PM order", [...before.dpmOrder], [...after.dpmOrder]),
  ];
}

import { type DeviceState, stateOf } from "../../../machines/device.js";
import type { ObservedState } from "../../../machines/events.js";
import type { LoggedDevice } from "../../model/event-log/boot-state.js";

/**
 * How a device is drawn: by its state, with a failure and an absence told apart from plain `unbound`. A real
 * kernel's log may show only that a device is `working`, or leave it `unknown`.
 */
export type Look = DeviceState | "failed" | "absent" | "working" | "unknown";

const OBSERVED_LOOKS: Partial<Record<ObservedState, Look>> = {
  working: "working",
  unknown: "unknown",
  uncertain: "unknown",
  unbound: "unbound",
  failed: "failed",
  hung: "probing",
};

export const LOOK_WORDS: Record<Look, string> = {
  unbound: "unbound",
  probing: "probing",
  "deferred-pending": "pending",
  "deferred-active": "active",
  bound: "bound",
  failed: "failed",
  absent: "absent",
  working: "working",
  unknown: "unknown",
};

export function lookOf(device: LoggedDevice | undefined, isObserved: boolean): Look {
  if (!device) return "absent";
  const state = stateOf(device.snapshot);
  const shown = device.observed && OBSERVED_LOOKS[device.observed];
  if (shown && state !== "bound") return shown;
  if (state !== "unbound") return state;
  if (device.failure) return "failed";
  if (device.observed === "stuck") return "deferred-pending";
  return isObserved ? "unknown" : state;
}

/** The machine's state down to the stage of a probe, such as `probing.calling`. */
export function statePathOf(device: LoggedDevice | undefined): string | undefined {
  const value = device?.snapshot.value;
  return typeof value === "object" ? `probing.${value.probing}` : value;
}

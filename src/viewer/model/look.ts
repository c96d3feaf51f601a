import { type DeviceState, stateOf } from "../../../machines/device.js";
import type { LoggedDevice } from "../../model/event-log/boot-state.js";

/**
 * How a device is drawn: by its state, with a failure and an absence told apart from plain `unbound`. It is
 * `unknown` before a real kernel's list names it, if nothing else has.
 */
export type Look = DeviceState | "failed" | "absent" | "unknown";

export const LOOK_WORDS: Record<Look, string> = {
  unbound: "unbound",
  probing: "probing",
  "deferred-pending": "pending",
  "deferred-active": "active",
  bound: "bound",
  failed: "failed",
  absent: "absent",
  unknown: "unknown",
};

export function lookOf(device: LoggedDevice | undefined): Look {
  if (!device) return "absent";
  const state = stateOf(device.snapshot);
  return state === "unbound" && device.failure ? "failed" : state;
}

/** The machine's state down to the stage of a probe, such as `probing.calling`. */
export function statePathOf(device: LoggedDevice | undefined): string | undefined {
  const value = device?.snapshot.value;
  return typeof value === "object" ? `probing.${value.probing}` : value;
}

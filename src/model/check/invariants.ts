import { stateOf } from "../../../machines/device.js";
import type { DeviceState, KernelState } from "../../../machines/kernel/state.js";

export interface Broken {
  readonly name: string;
  readonly devices: readonly string[];
}

type Places = readonly ("pending" | "active")[];

/** What holds of every device between any two steps, given the places that it has on the lists. */
const DEVICE_INVARIANTS: [string, (device: DeviceState, places: Places) => boolean][] = [
  ["a device is on at most one list, once", (_, places) => places.length <= 1],
  [
    "a device's state agrees with the lists",
    ({ snapshot }, [place]) => {
      const state = stateOf(snapshot);
      if (snapshot.context.list !== (place ?? "none")) return false;
      return state === "probing" || state === "bound" || state === (place ? `deferred-${place}` : "unbound");
    },
  ],
  [
    "a bound device is on no list, unless an autoprobe link put it there",
    ({ snapshot, record }, places) =>
      snapshot.value !== "bound" ||
      places.length === 0 ||
      // A match is made without the device's lock, so one that deferred can be late in listing it.
      record.spec.matchNeeds !== undefined ||
      record.suppliers.some((link) => link.autoprobe),
  ],
];

const NOWHERE: Places = [];

/** The first of the driver core's own invariants that a state breaks. */
export function brokenInvariant({ coordinator, devices }: KernelState): Broken | undefined {
  const places = new Map<string, Places>();
  for (const list of ["pending", "active"] as const) {
    coordinator.context[list].forEach((device) => {
      places.set(device, [...(places.get(device) ?? NOWHERE), list]);
    });
  }
  for (const device of devices) {
    const { name } = device.record.spec;
    for (const [invariant, holds] of DEVICE_INVARIANTS) {
      if (!holds(device, places.get(name) ?? NOWHERE)) return { name: invariant, devices: [name] };
    }
    places.delete(name);
  }
  return places.size > 0
    ? { name: "only registered devices are on the lists", devices: [...places.keys()] }
    : undefined;
}

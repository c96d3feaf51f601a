import type { Snapshot } from "xstate";
import type { CoreState } from "./core-state.js";
import type { Moment } from "./engine.js";
import type { CoordinatorRef, DeviceRef, Family } from "./family.js";

/** The actors of a core, to read and to subscribe to. What is sent to them is dropped. */
export interface CoreActors {
  /** It may be asked for before the device is added, and stops when the device is removed. */
  device(name: string): DeviceRef;
  readonly coordinator: CoordinatorRef;
}

export type CoreSnapshot = Snapshot<undefined> &
  CoreActors & {
    readonly context: CoreState;
    /** Nothing more will happen until the next input. */
    readonly atRest: boolean;
    readonly paused: boolean;
  };

// A WeakMap would keep each moment through the young collections, which a long run pays for.
const MOMENT = Symbol("moment");

/** Undefined for anything that `snapshotOf` did not make, such as a persisted snapshot. */
export const momentOf = (snapshot: object): Moment | undefined => (snapshot as { [MOMENT]?: Moment })[MOMENT];

export function snapshotOf(
  moment: Moment,
  family: Family,
  paused: boolean,
  status: "active" | "stopped" = "active",
): CoreSnapshot {
  const { context, atRest } = moment;
  // The actors are no part of the data, so they are not enumerable.
  const snapshot = Object.defineProperties(
    { status, output: undefined, error: undefined, context, atRest, paused },
    {
      [MOMENT]: { value: moment },
      device: { value: (name: string) => family.device(name) },
      coordinator: { get: () => family.coordinator },
    },
  );
  return snapshot as CoreSnapshot;
}

/**
 * For a snapshot that no running actor made. xstate/graph tells states apart by their JSON, so that also has
 * what `context` leaves out and later inputs depend on.
 */
export function restingSnapshotOf(...[moment, ...rest]: Parameters<typeof snapshotOf>): CoreSnapshot {
  const snapshot = snapshotOf(moment, ...rest);
  function toJSON() {
    const { coordinator, drivers, devices, globals } = moment.checkpoint().state;
    return {
      ...snapshot,
      phase: coordinator.value,
      buses: globals.buses,
      drivers: drivers.map(({ spec }) => spec),
      specs: devices.map(({ record }) => record.spec),
      links: devices.flatMap(({ record }) => record.suppliers),
      inputs: globals.inputs,
    };
  }
  return Object.defineProperty(snapshot, "toJSON", { value: toJSON });
}

import type { AnyEventObject, AnyMachineSnapshot } from "xstate";
import type { DeviceEvent, DeviceOutput, DeviceSnapshot } from "./device.js";
import type { WorkerEvent, WorkerOutput, WorkerSnapshot } from "./worker.js";
import { type Macrostep, macrostep } from "./xstate-private.js";

export interface Transition<Snapshot, Output> extends Macrostep<Snapshot> {
  readonly outputs: readonly Output[];
}

export type Step<Snapshot, Event, Output> = (
  snapshot: Snapshot,
  event: Event,
) => Transition<Snapshot, Output>;

/** One pure transition, with the named actions as data. */
export function stepOnce<Snapshot extends AnyMachineSnapshot, Event extends AnyEventObject, Output>(
  snapshot: Snapshot,
  event: Event,
): Transition<Snapshot, Output> {
  const { snapshot: next, actions, microsteps } = macrostep(snapshot, event);
  const outputs = actions.map(({ type, params }) => ({ type, ...(params as object) }) as Output);
  return { snapshot: next, outputs, actions, microsteps };
}

/**
 * What a machine can tell apart. Snapshots with one key, and events with one key, must be interchangeable.
 */
export interface Keys<Snapshot, Event> {
  snapshot(snapshot: Snapshot): string;
  event(event: Event): string;
}

/**
 * `stepOnce`, asked once for each state and event. Snapshots are immutable, so all the
 * actors in one state share one, and an event that changes nothing gives back the very same snapshot.
 */
export function memoise<Snapshot extends AnyMachineSnapshot, Event extends AnyEventObject, Output>(
  keys: Keys<Snapshot, Event>,
): Step<Snapshot, Event, Output> {
  type Known = { snapshot: Snapshot; edges: Map<string, Transition<Snapshot, Output>> };
  const byKey = new Map<string, Known>();
  const byIdentity = new WeakMap<Snapshot, Known>();

  function intern(snapshot: Snapshot): Known {
    const key = keys.snapshot(snapshot);
    const known = byKey.get(key) ?? { snapshot, edges: new Map() };
    byKey.set(key, known);
    byIdentity.set(snapshot, known);
    return known;
  }

  return (snapshot, event) => {
    const from = byIdentity.get(snapshot) ?? intern(snapshot);
    const key = keys.event(event);
    let edge = from.edges.get(key);
    if (!edge) {
      const step = stepOnce<Snapshot, Event, Output>(from.snapshot, event);
      edge = { ...step, snapshot: intern(step.snapshot).snapshot };
      from.edges.set(key, edge);
    }
    return edge;
  };
}

const wholeSnapshot = ({ value, context }: AnyMachineSnapshot) => JSON.stringify([value, context]);

/**
 * A device's context holds no names, so its states are few, and every device of every run shares this table.
 */
export const stepDevice = memoise<DeviceSnapshot, DeviceEvent, DeviceOutput>({
  snapshot: wholeSnapshot,
  event: (event) => ("result" in event ? `${event.type} ${event.result}` : event.type),
});

export const stepWorker = memoise<WorkerSnapshot, WorkerEvent, WorkerOutput>({
  snapshot: wholeSnapshot,
  event: ({ type }) => type,
});

import { Observable } from "rxjs";
import { createActor, type InspectionEvent, type Observer, type Snapshot } from "xstate";
import type { CoreEvent } from "../../../machines/events.js";
import type { RunOptions } from "../scenario/options.js";
import type { Scenario } from "../scenario/schema.js";
import { driverCore } from "./actor-logic.js";
import type { DriverCoreOptions } from "./core-options.js";
import type { Clock } from "./sleep-timers.js";

/** XState's `inspect` option. An observer may also ask for a pace, as the one from `reprobe/inspect` does. */
export type Inspect =
  (Observer<InspectionEvent> & { readonly paceMs?: number }) | ((event: InspectionEvent) => void);

export interface SimulateOptions
  extends RunOptions,
    Pick<DriverCoreOptions, "probes" | "paceMs" | "hostClock"> {
  readonly inspect?: Inspect | undefined;
  /** XState's option, such as a `SimulatedClock`. It implies `hostClock`. */
  readonly clock?: Clock | undefined;
}

/** A driver core as the root of an actor system of its own. It has not been started. */
export function createRoot(
  { inspect, clock, hostClock = clock !== undefined, ...options }: DriverCoreOptions & SimulateOptions,
  snapshot?: Snapshot<unknown>,
) {
  const paceMs = options.paceMs ?? (typeof inspect === "object" ? inspect.paceMs : undefined);
  const logic = driverCore({ ...options, paceMs, hostClock });
  return createActor(logic, { id: "driver-core", inspect, snapshot, ...(clock && { clock }) });
}

const endsRun = ({ type }: CoreEvent): boolean =>
  type === "run.settled" || type === "run.livelocked" || type === "run.deadlocked";

/**
 * Runs a scenario for each subscriber, and completes when the run has settled or is found never to settle.
 * Without a pace, a clock or asynchronous probes, all of that happens before `subscribe` returns.
 */
export function simulate(scenario: Scenario, options: SimulateOptions = {}): Observable<CoreEvent> {
  return new Observable((subscriber) => {
    const actor = createRoot({ ...options, scenario });
    subscriber.add(() => actor.stop());
    actor.subscribe({ error: (error) => subscriber.error(error) });
    actor.on("*", (event) => {
      subscriber.next(event);
      if (endsRun(event)) subscriber.complete();
    });
    actor.start();
  });
}

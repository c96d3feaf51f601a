import type { CoreEvent } from "../../../machines/events.js";
import { bareActors } from "../../../machines/kernel/actors.js";
import { Kernel } from "../../../machines/kernel/kernel.js";
import { canRun, comeToRest, declareLivelock } from "../../../machines/step.js";
import { devicesIn } from "../event-log/devices-in.js";
import type { Model } from "./model.js";
import type { Finding } from "./search.js";

export interface Counterexample {
  readonly events: readonly CoreEvent[];
  /** For a livelock: the `seq` of the first event of the part that repeats. */
  readonly cycleFrom: number | undefined;
  readonly devices: readonly string[];
}

/** Plays a finding again with nothing abstracted, so that its events are those of a true run. */
export function counterexampleOf(model: Model, { stem, cycle, devices }: Finding): Counterexample {
  const events: CoreEvent[] = [];
  const kernel = new Kernel(model.initial, { actors: bareActors(), record: (event) => events.push(event) });
  let lastStep = 0;
  for (const thread of stem) {
    lastStep = events.length;
    model.move(kernel, thread);
  }
  if (!cycle) {
    const touched = [...new Set(events.slice(lastStep).flatMap(devicesIn))];
    if (![...kernel.threads.values()].some((thread) => canRun(kernel, thread))) comeToRest(kernel);
    return { events, cycleFrom: undefined, devices: devices ?? touched };
  }
  const before = events.length;
  for (const thread of cycle) model.move(kernel, thread);
  const looping = new Set(
    events.slice(before).flatMap((event) => (event.type === "probe.started" ? event.device : [])),
  );
  const inOrder = [
    ...new Set(
      events.flatMap((event) =>
        event.type === "device.added" && looping.has(event.device) ? event.device : [],
      ),
    ),
  ];
  declareLivelock(kernel, inOrder);
  return { events, cycleFrom: before + 1, devices: inOrder };
}

import { type CoreEvent, isInput } from "../../../machines/events.js";
import type { Kernel } from "../../../machines/kernel/kernel.js";
import { createStateKey } from "../../../machines/kernel/state-key.js";
import { nextCall, type Thread } from "../../../machines/kernel/thread.js";
import { canRun } from "../../../machines/step.js";

/** Comparing states costs time, so it waits for this many triggers without progress. */
const COMPARE_FROM = 4;
/** It costs in proportion to the board, so this many events for each device pass between two comparisons. */
const EVENTS_BETWEEN = 8;
const MOST_COMPARED = 1_000;
/** How often a loop is excused because something outside it might yet end it. */
const MOST_REPRIEVES = 100;

/** Where no repeat proves a livelock, this many triggers without progress are taken for one. */
const giveUpAt = (devices: number) => 5_000 + 10 * devices;

export type Ruling =
  | { readonly type: "livelock"; readonly devices: readonly string[] }
  /** The loop leaves a thread out, as one that takes no time does a sleeper. It is to run next. */
  | { readonly type: "run"; readonly thread: Thread }
  /** The loop may be waiting for the host's code, which needs the event loop. */
  | { readonly type: "wait" };

/** What has happened since the last progress. Times are numbers of triggers. */
class Stretch {
  triggers = 0;
  reprieves = 0;
  dependsOnCode = false;
  keyOf: ReturnType<typeof createStateKey> | undefined;
  readonly seenAt = new Map<string, number>();
  readonly probedAt = new Map<string, number>();
  readonly ranAt = new Map<string, number>();
}

/**
 * Notices a run that will never settle. Progress is a new input, or a device that binds for the first time
 * since the last one. Without progress, a state that comes round again on the default schedule is a proof.
 */
export class LivelockWatch {
  private readonly boundSinceInput = new Set<string>();
  private stretch = new Stretch();
  private comparedAt = 0;
  private hasTriggered = false;

  constructor(private readonly isDefaultSchedule: boolean) {}

  observe(event: CoreEvent): void {
    const { stretch } = this;
    if (event.type === "probe.started") stretch.probedAt.set(event.device, stretch.triggers);
    else if (event.type === "thread.switched") stretch.ranAt.set(event.thread, stretch.triggers);
    else if (event.type === "trigger.fired") this.hasTriggered = true;
    else if (event.type === "code.answered") stretch.dependsOnCode = true;
    else if (event.type === "device.bound" && !this.boundSinceInput.has(event.device)) {
      this.boundSinceInput.add(event.device);
      this.reset();
    } else if (event.cause === null && isInput(event)) {
      this.boundSinceInput.clear();
      this.reset();
    }
  }

  reset(): void {
    this.stretch = new Stretch();
  }

  /** Called between steps. Undefined while there is no reason to think that the run loops. */
  rule(kernel: Kernel, isCodeAtWork: boolean): Ruling | undefined {
    if (!this.hasTriggered) return undefined;
    this.hasTriggered = false;
    const { stretch } = this;
    if (++stretch.triggers < COMPARE_FROM) return undefined;
    const repeatsFrom = this.earlierVisit(kernel);
    if (repeatsFrom === undefined && stretch.triggers < giveUpAt(kernel.devices.size)) return undefined;

    if (stretch.reprieves++ < MOST_REPRIEVES) {
      const thread = this.leftOut(kernel, repeatsFrom ?? stretch.triggers);
      if (thread || isCodeAtWork) stretch.seenAt.clear();
      if (thread) return { type: "run", thread };
      if (isCodeAtWork) return { type: "wait" };
    }
    const since = repeatsFrom ?? stretch.triggers / 2;
    return {
      type: "livelock",
      devices: [...stretch.probedAt].flatMap(([device, at]) => (at >= since ? device : [])),
    };
  }

  private earlierVisit(kernel: Kernel): number | undefined {
    const { stretch } = this;
    const { devices, progress } = kernel;
    if (!this.isDefaultSchedule || stretch.dependsOnCode || stretch.seenAt.size >= MOST_COMPARED)
      return undefined;
    if (progress.seq < this.comparedAt + EVENTS_BETWEEN * devices.size) return undefined;
    this.comparedAt = progress.seq;
    stretch.keyOf ??= createStateKey({ pmOrder: true });
    const key = stretch.keyOf(kernel.state());
    const earlier = stretch.seenAt.get(key);
    stretch.seenAt.set(key, stretch.triggers);
    return earlier;
  }

  /**
   * Of the threads that could have run since then and have not, the one that has waited longest or is due
   * first. The timeout and a `wait` keep to the clock, so they pass no other sleeper.
   */
  private leftOut(kernel: Kernel, since: number): Thread | undefined {
    const ranAt = ({ name }: Thread) => this.stretch.ranAt.get(name) ?? -1;
    const { time, thread: last } = kernel.progress;
    const threads = [...kernel.threads.values()];
    const isEarly = (thread: Thread) =>
      nextCall(thread)?.type === "wake" &&
      threads.some(({ wakeAt }) => wakeAt > time && wakeAt < thread.wakeAt);
    return threads
      .filter(
        (thread) =>
          thread.name !== last && ranAt(thread) < since && canRun(kernel, thread) && !isEarly(thread),
      )
      .sort((a, b) => ranAt(a) - ranAt(b) || a.wakeAt - b.wakeAt)[0];
  }
}

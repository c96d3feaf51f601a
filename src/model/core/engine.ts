import { pmOrderOf } from "../../../machines/coordinator.js";
import { DEVICE_FACTS } from "../../../machines/device.js";
import type { CoreEvent, Input } from "../../../machines/events.js";
import type { Actors } from "../../../machines/kernel/actors.js";
import { Kernel } from "../../../machines/kernel/kernel.js";
import { nextCall, type Thread, TIMEOUT } from "../../../machines/kernel/thread.js";
import { optionsOf } from "../../../machines/profiles.js";
import { createScheduler, type Scheduler } from "../../../machines/schedule.js";
import type { DriverSpec } from "../../../machines/specs.js";
import { comeToRest, declareLivelock } from "../../../machines/step.js";
import { noteFirstEvent } from "../event-log/write-log.js";
import type { Checkpoint, Fork } from "./checkpoint.js";
import { type CoreState, coreState } from "./core-state.js";
import { Journal } from "./journal.js";
import { LivelockWatch } from "./livelock-watch.js";
import type { Probe } from "./probe.js";
import { ProbeRunner, type ProbeRunnerOptions } from "./probe-runner.js";
import { type Clock, SleepTimers } from "./sleep-timers.js";
import { followReasons, type Reasons, reasonsIn, refreshed, type Statuses } from "./statuses.js";

/** A run at one moment, however it goes on. */
export interface Moment {
  readonly context: CoreState;
  readonly atRest: boolean;
  checkpoint(): Checkpoint;
}

export const momentAt = (from: Checkpoint): Moment => ({
  context: from.fork?.unsent?.before ?? coreState(from.state.coordinator.context, from.statuses),
  atRest: from.atRest,
  checkpoint: () => from,
});

export interface Surroundings extends Pick<ProbeRunnerOptions, "parent" | "wake"> {
  actors(thread: () => string): Actors;
  probeOf(driver: DriverSpec): Probe | undefined;
  /** The clock that sleeps follow. Without one they take no time. */
  readonly clock?: Clock | undefined;
}

const MOVES_DEVICE: ReadonlySet<string> = new Set(["device.added", ...DEVICE_FACTS]);

/** A live kernel with its scheduler and the host's probes. */
export class Engine {
  private readonly kernel: Kernel;
  private readonly journal: Journal;
  private readonly scheduler: Scheduler;
  private readonly code: ProbeRunner;
  private readonly timers: SleepTimers | undefined;
  private readonly watch: LivelockWatch;
  private readonly reasons: Reasons;
  private readonly changed = new Set<string>();
  private readonly firstSeed: number | undefined;
  private statuses: Statuses;
  private context: CoreState;
  private fork: Fork | undefined;
  private events: CoreEvent[] = [];
  private hasSettled: boolean;
  private atRest: boolean;

  constructor(start: Moment, { actors, probeOf, parent, wake, clock }: Surroundings) {
    const from = start.checkpoint();
    const timers = clock && new SleepTimers(clock, wake);
    this.timers = timers;
    this.code = new ProbeRunner({
      parent,
      wake,
      probeOf: (driver) => probeOf(this.kernel.driver(driver).spec),
      isBound: (device) => this.kernel.isBound(device),
    });
    this.kernel = new Kernel(from.state, {
      actors: actors(() => this.kernel.progress.thread),
      code: this.code,
      record: (event) => this.observe(event),
      isAsleep: timers && ((thread) => timers.isAsleep(thread)),
    });
    this.journal = new Journal(this.kernel, from.state);
    this.scheduler = createScheduler(from.seed);
    this.watch = new LivelockWatch(from.seed === undefined);
    this.reasons = reasonsIn(from.statuses);
    this.firstSeed = from.seed;
    this.statuses = from.statuses;
    this.context = start.context;
    this.fork = from.fork;
    this.hasSettled = from.atRest;
    this.atRest = from.atRest;
    // Code cannot be persisted, so a probe that was under way starts again, as a promise actor does.
    for (const thread of this.kernel.threads.values()) {
      const call = nextCall(thread);
      if (call?.type === "takeAnswer")
        this.code.probe(call.device, this.kernel.device(call.device).driver ?? "");
    }
  }

  /** That of the latest event. */
  get seq(): number {
    return this.kernel.progress.seq;
  }

  /** It comes from a log, and has not moved since. */
  get isFork(): boolean {
    return this.fork !== undefined;
  }

  submit(input: Input): void {
    this.journal.apply((kernel) => kernel.submit([input]));
    this.watch.reset();
    this.atRest = false;
  }

  /**
   * Steps until `isEnough` of the events, or until nothing can run. `more` is whether another call is due.
   */
  advance(isEnough: (events: readonly CoreEvent[]) => boolean): { events: CoreEvent[]; more: boolean } {
    const { kernel, journal } = this;
    this.events = [];
    if (this.fork) this.finishCutStep(this.fork);
    while (!this.atRest) {
      if (this.events.length > 0 && isEnough(this.events)) return { events: this.events, more: true };
      const thread = this.choose();
      if (!thread) {
        this.atRest = !this.isWaiting;
        if (this.atRest) journal.apply(comeToRest);
        break;
      }
      journal.step(thread);
      const ruling = this.watch.rule(kernel, this.isWaiting);
      if (ruling?.type === "wait") break;
      if (ruling?.type === "run" && this.mayWake(ruling.thread)) journal.step(ruling.thread);
      if (ruling?.type === "livelock") {
        journal.apply((each) => declareLivelock(each, ruling.devices));
        this.atRest = true;
      }
    }
    return { events: this.events, more: false };
  }

  moment(): Moment {
    const { kernel, fork, atRest, hasSettled } = this;
    const statuses = refreshed(this.statuses, this.changed, kernel, this.reasons);
    const context = fork?.unsent?.before ?? coreState(kernel.lists, statuses, this.context);
    const state = this.journal.mark();
    const { seed } = this.scheduler;
    this.changed.clear();
    this.statuses = statuses;
    this.context = context;
    return {
      context,
      atRest,
      checkpoint: () => ({ state: state(), statuses, seed, atRest: atRest && hasSettled, fork }),
    };
  }

  /** The promise is for releases that take time. */
  stop(): Promise<void> {
    this.timers?.stop();
    return this.code.stop(pmOrderOf(this.kernel.lists).reverse());
  }

  private readonly snapshotOf = (device: string) => this.kernel.devices.get(device)?.actor.snapshot;

  /** Something outside has yet to come back. */
  private get isWaiting(): boolean {
    return !this.code.isIdle || this.timers?.isIdle === false;
  }

  /** Virtual time moves on to a sleeper's waking only when the host's clock has. */
  private mayWake(thread: Thread): boolean {
    if (!this.timers || thread.wakeAt <= this.kernel.progress.time) return true;
    this.timers.update(this.kernel);
    return !this.timers.isAsleep(thread);
  }

  private choose(): Thread | undefined {
    const thread = this.scheduler.choose(this.kernel);
    if (!thread) this.timers?.update(this.kernel);
    return !thread || this.mayWake(thread) ? thread : this.scheduler.choose(this.kernel);
  }

  private finishCutStep({ unsent, owesInput }: Fork): void {
    this.fork = undefined;
    this.events.push(...(unsent?.events ?? []));
    if (!owesInput) return;
    if (this.kernel.globals.inputs.size === 0) this.submit({ type: "settle" });
    this.journal.step(this.kernel.thread);
  }

  private observe(event: CoreEvent): void {
    this.events.push(event);
    this.watch.observe(event);
    followReasons(this.reasons, event, this.snapshotOf);
    this.hasSettled = event.type === "run.settled";
    if (event.seq === 1) noteFirstEvent(event, { ...optionsOf(this.kernel.profile), seed: this.firstSeed });
    switch (event.type) {
      case "trigger.fired":
        for (const name of this.kernel.lists.active.takeLast(event.moved)) this.changed.add(name);
        return;
      case "device.removed":
        this.code.forget(event.device);
        return void this.changed.add(event.device);
      case "timeout.scheduled":
        // Virtual time stands still between wakings, so an extension may not have moved the deadline.
        return this.timers?.cancel(TIMEOUT);
      case "code.answered":
        return this.journal.noteAnswer(event);
      case "remove.called":
        return this.code.abort(event.device);
      default:
        if (MOVES_DEVICE.has(event.type)) this.changed.add((event as { device: string }).device);
    }
  }
}

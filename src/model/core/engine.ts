import type { Map as ImmutableMap } from "immutable";
import type { AnyActorScope } from "xstate";
import { pmOrderOf } from "../../../machines/coordinator.js";
import type { CoreEvent, Input } from "../../../machines/events.js";
import { liveActors } from "../../../machines/kernel/actors.js";
import { Kernel } from "../../../machines/kernel/kernel.js";
import type { KernelState } from "../../../machines/kernel/state.js";
import { nextCall } from "../../../machines/kernel/thread.js";
import { optionsOf } from "../../../machines/profiles.js";
import { createScheduler, type Scheduler } from "../../../machines/schedule.js";
import type { DriverSpec } from "../../../machines/specs.js";
import { comeToRest, declareLivelock, step } from "../../../machines/step.js";
import { noteFirstEvent } from "../event-log/write-log.js";
import { type CoreState, coreState, type DeviceStatus, statusesOf, statusOf } from "./core-state.js";
import { LivelockWatch } from "./livelock-watch.js";
import type { Probe } from "./probe.js";
import { ProbeRunner } from "./probe-runner.js";

/** What a run goes on from. */
export interface Checkpoint {
  readonly state: KernelState;
  readonly seed: number | undefined;
  /**
   * The run has reported that it settled, and has had no input since. One that never settles has to find that
   * again.
   */
  readonly atRest: boolean;
}

/** A live kernel with its actors, its scheduler and the host's probes. */
export class Engine {
  private readonly kernel: Kernel;
  private readonly scheduler: Scheduler;
  private readonly code: ProbeRunner;
  private readonly watch: LivelockWatch;
  private statuses: ImmutableMap<string, DeviceStatus>;
  private readonly changed = new Set<string>();
  private events: CoreEvent[] = [];
  private readonly firstSeed: number | undefined;
  private hasSettled: boolean;
  atRest: boolean;

  constructor(
    from: Checkpoint,
    scope: AnyActorScope,
    probeOf: (driver: DriverSpec) => Probe | undefined,
    wake: () => void,
  ) {
    this.code = new ProbeRunner({
      scope,
      probeOf: (driver) => probeOf(this.kernel.driver(driver).spec),
      wake,
      isBound: (device) => this.kernel.isBound(device),
    });
    const actors = liveActors(scope, (device) => this.changed.add(device));
    this.kernel = new Kernel(from.state, { actors, code: this.code, record: (event) => this.observe(event) });
    this.scheduler = createScheduler(from.seed);
    this.watch = new LivelockWatch(from.seed === undefined);
    this.statuses = statusesOf(from.state);
    this.firstSeed = from.seed;
    this.hasSettled = from.atRest;
    this.atRest = from.atRest;
    // Code cannot be persisted, so a probe that was under way starts again, as a promise actor does.
    for (const thread of this.kernel.threads.values()) {
      const call = nextCall(thread);
      if (call?.type === "takeAnswer")
        this.code.probe(call.device, this.kernel.device(call.device).driver ?? "");
    }
  }

  submit(inputs: readonly Input[]): void {
    this.kernel.submit(inputs);
    this.watch.reset();
    this.atRest = false;
  }

  /**
   * Steps until `isEnough` of the events, or until nothing can run. `more` is whether another call is due.
   */
  advance(isEnough: (events: readonly CoreEvent[]) => boolean): { events: CoreEvent[]; more: boolean } {
    const { kernel } = this;
    this.events = [];
    while (!this.atRest) {
      const thread = this.scheduler.choose(kernel);
      if (!thread) {
        this.atRest = this.code.isIdle;
        if (this.atRest) comeToRest(kernel);
        break;
      }
      step(kernel, thread);
      const ruling = this.watch.rule(kernel, !this.code.isIdle);
      if (ruling?.type === "wait") break;
      if (ruling?.type === "run") step(kernel, ruling.thread);
      if (ruling?.type === "livelock") {
        declareLivelock(kernel, ruling.devices);
        this.atRest = true;
      } else if (isEnough(this.events)) return { events: this.events, more: true };
    }
    return { events: this.events, more: false };
  }

  state(): CoreState {
    for (const name of this.changed) {
      const device = this.kernel.devices.get(name);
      this.statuses = device
        ? this.statuses.set(name, statusOf(device.record, device.actor.snapshot))
        : this.statuses.remove(name);
    }
    this.changed.clear();
    return coreState(this.kernel.lists, this.statuses);
  }

  checkpoint(): Checkpoint {
    return { state: this.kernel.state(), seed: this.scheduler.seed, atRest: this.atRest && this.hasSettled };
  }

  /** Stops every actor at once. The promise is for releases that take time. */
  stop(): Promise<void> {
    this.kernel.stop();
    return this.code.stop(pmOrderOf(this.kernel.lists).reverse());
  }

  private observe(event: CoreEvent): void {
    this.events.push(event);
    this.watch.observe(event);
    this.hasSettled = event.type === "run.settled";
    if (event.seq === 1) noteFirstEvent(event, { ...optionsOf(this.kernel.profile), seed: this.firstSeed });
    if (event.type === "remove.called") this.code.abort(event.device);
    else if (event.type === "device.removed") this.code.forget(event.device);
  }
}

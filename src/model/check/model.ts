import type {
  CoordinatorEvent,
  CoordinatorOutput,
  CoordinatorSnapshot,
} from "../../../machines/coordinator.js";
import type { CoreEvent } from "../../../machines/events.js";
import { type Actors, bareActors } from "../../../machines/kernel/actors.js";
import type { Catalogue } from "../../../machines/kernel/catalogue.js";
import { Kernel } from "../../../machines/kernel/kernel.js";
import { initialState, type KernelState } from "../../../machines/kernel/state.js";
import { coordinatorKey, createStateKey } from "../../../machines/kernel/state-key.js";
import { memoise } from "../../../machines/memoise.js";
import { profileOf } from "../../../machines/profiles.js";
import { canRun } from "../../../machines/step.js";
import type { Plan } from "../scenario/plan.js";
import { Movers } from "./movers.js";
import { reduced, type Stride, singleCalls } from "./reduction.js";

export interface ModelOptions {
  /** Whether to use the partial-order reduction. */
  readonly reduce: boolean;
  /** Whether invariants of the user's will look at the states, and so at their PM order. */
  readonly watchesStates: boolean;
}

export interface Successor {
  readonly state: KernelState;
  /** The thread that was chosen, and then any that moved along with it. */
  readonly moved: readonly string[];
}

/**
 * A scenario as a transition system: a first state, the threads that can move in a state, and where each
 * leads.
 */
export class Model {
  readonly initial: KernelState;
  readonly keyOf: (state: KernelState) => string;
  /** Why steps were ignored, on any way that has been taken. */
  readonly rejections = new Set<string>();
  private readonly noteRejection = (event: CoreEvent) => {
    if (event.type === "input.rejected") this.rejections.add(event.reason);
  };
  private readonly stride: Stride;
  private readonly actors: Actors;
  private readonly catalogue: Catalogue;
  private readonly recounted = new WeakMap<CoordinatorSnapshot, CoordinatorSnapshot>();

  constructor({ options, inputs }: Plan, { reduce, watchesStates }: ModelOptions) {
    const profile = profileOf(options);
    const movers = reduce ? new Movers(profile, inputs, watchesStates) : undefined;
    this.initial = initialState(profile, inputs);
    this.keyOf = createStateKey({ schedule: true, pmOrder: !watchesStates, ...movers?.irrelevant });
    this.stride = movers ? reduced(movers) : singleCalls;
    this.actors = bareActors(
      memoise<CoordinatorSnapshot, CoordinatorEvent, CoordinatorOutput>({
        snapshot: (snapshot) => coordinatorKey(snapshot, watchesStates) + snapshot.context.triggerCount,
        event: (event) => JSON.stringify(event),
      }),
    );
    this.catalogue = new Kernel(this.initial, { actors: this.actors, record: this.noteRejection }).catalogue;
  }

  /** A kernel to step on from a state, which stays as it is. */
  fork(state: KernelState, record = this.noteRejection): Kernel {
    return new Kernel(state, { actors: this.actors, record }, this.catalogue);
  }

  /** Sleep is no obstacle: a probe or a wait may take any time. The thread that moved last comes first. */
  enabled(state: KernelState): string[] {
    const kernel = this.fork(state);
    const names = state.threads.filter((thread) => canRun(kernel, thread)).map(({ name }) => name);
    return names.sort((a, b) => Number(b === state.progress.thread) - Number(a === state.progress.thread));
  }

  next(state: KernelState, thread: string): Successor {
    const kernel = this.fork(state);
    const moved = this.move(kernel, thread);
    return { state: this.recount(kernel.state()), moved };
  }

  /** Moves a thread of any kernel by one of this model's steps. */
  move(kernel: Kernel, name: string): readonly string[] {
    const thread = kernel.threads.get(name);
    if (!thread) throw new Error(`there is no thread "${name}" to move`);
    return this.stride(kernel, thread);
  }

  /**
   * Sets the trigger count back to 0, and the counts that probes have noted to 0 or, if it has moved since,
   * -1.
   */
  private recount(state: KernelState): KernelState {
    const { machine, value, context } = state.coordinator;
    const { triggerCount, profile } = context;
    if (triggerCount === 0) return state;
    const coordinator =
      this.recounted.get(state.coordinator) ??
      (machine.resolveState({ value, context: { ...context, triggerCount: 0 } }) as CoordinatorSnapshot);
    this.recounted.set(state.coordinator, coordinator);
    const devices = state.devices.map((device) => {
      if (device.record.noted === null) return device;
      const noted = device.record.noted !== triggerCount && profile.rechecksTriggerCount ? -1 : 0;
      return noted === device.record.noted ? device : { ...device, record: { ...device.record, noted } };
    });
    return { ...state, coordinator, devices };
  }
}

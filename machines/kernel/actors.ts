import {
  type AnyActorScope,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  createActor,
} from "xstate";
import {
  type CoordinatorEvent,
  type CoordinatorOutput,
  type CoordinatorSnapshot,
  coordinatorMachine,
} from "../coordinator.js";
import { type DeviceEvent, type DeviceOutput, type DeviceSnapshot, deviceMachine } from "../device.js";
import { type Step, stepDevice, stepOnce, stepWorker } from "../memoise.js";
import { type WorkerEvent, type WorkerOutput, type WorkerSnapshot, workerMachine } from "../worker.js";

/** A running machine, as the kernel uses one: an event goes in and the outputs come back. */
export interface Handle<Snapshot, Event, Output> {
  readonly snapshot: Snapshot;
  send(event: Event): readonly Output[];
  stop(): void;
}

export type CoordinatorHandle = Handle<CoordinatorSnapshot, CoordinatorEvent, CoordinatorOutput>;
export type WorkerHandle = Handle<WorkerSnapshot, WorkerEvent, WorkerOutput>;
export type DeviceHandle = Handle<DeviceSnapshot, DeviceEvent, DeviceOutput>;

/** Starts each machine from a snapshot. */
export interface Actors {
  coordinator(snapshot: CoordinatorSnapshot): CoordinatorHandle;
  worker(snapshot: WorkerSnapshot): WorkerHandle;
  device(name: string, snapshot: DeviceSnapshot): DeviceHandle;
}

const NO_OUTPUTS: readonly unknown[] = [];

class BareHandle<Snapshot, Event, Output> implements Handle<Snapshot, Event, Output> {
  constructor(
    public snapshot: Snapshot,
    private readonly step: Step<Snapshot, Event, Output>,
  ) {}

  send(event: Event): readonly Output[] {
    const { snapshot, outputs } = this.step(this.snapshot, event);
    this.snapshot = snapshot;
    return outputs;
  }

  stop(): void {}
}

/** Snapshots without actors around them, which a search can copy at no cost. */
export function bareActors(
  stepCoordinator: Step<CoordinatorSnapshot, CoordinatorEvent, CoordinatorOutput> = stepOnce,
): Actors {
  return {
    coordinator: (snapshot) => new BareHandle(snapshot, stepCoordinator),
    worker: (snapshot) => new BareHandle(snapshot, stepWorker),
    device: (_, snapshot) => new BareHandle(snapshot, stepDevice),
  };
}

/**
 * XState actors, in the system of `scope` if there is one, and so in its inspector. They are made with
 * `createActor`, because `spawn` copies the parent's table of children each time; whoever starts them must
 * therefore stop them.
 */
export function liveActors(scope?: AnyActorScope, onDeviceChange?: (name: string) => void): Actors {
  let outbox = NO_OUTPUTS;

  function start<Snapshot extends AnyMachineSnapshot, Event extends AnyEventObject, Output>(
    logic: AnyStateMachine,
    id: string,
    snapshot: Snapshot,
    onChange?: () => void,
  ): Handle<Snapshot, Event, Output> {
    const actor = createActor(logic, { parent: scope?.self, id, snapshot });
    actor.start();
    onChange?.();
    return {
      get snapshot() {
        return actor.getSnapshot() as Snapshot;
      },
      send(event) {
        outbox = NO_OUTPUTS;
        actor.send(event);
        onChange?.();
        return outbox as readonly Output[];
      },
      stop() {
        if (scope) scope.stopChild(actor);
        else actor.stop();
        onChange?.();
      },
    };
  }

  /** The machine itself, definition and all, with its transitions looked up. */
  function memoised<Snapshot extends AnyMachineSnapshot, Event extends AnyEventObject>(
    machine: AnyStateMachine,
    step: Step<Snapshot, Event, unknown>,
  ): AnyStateMachine {
    return Object.assign(Object.create(machine), {
      restoreSnapshot: (snapshot: Snapshot) => snapshot,
      transition(snapshot: Snapshot, event: Event) {
        if (event.type === "xstate.stop") return { ...snapshot, status: "stopped" };
        const next = step(snapshot, event);
        outbox = next.outputs;
        return next.snapshot;
      },
    });
  }

  const post = (output: CoordinatorOutput) => {
    outbox = [...outbox, output];
  };
  const coordinator = coordinatorMachine.provide({
    actions: {
      report: (_, { fact }) => post({ type: "report", fact }),
      activate: (_, { devices }) => post({ type: "activate", devices }),
      kickWorker: () => post({ type: "kickWorker" }),
    },
  });
  const device = memoised(deviceMachine, stepDevice);

  return {
    coordinator: ({ value, context }) =>
      start(coordinator, "coordinator", coordinator.resolveState({ value, context })),
    worker: (snapshot) => start(memoised(workerMachine, stepWorker), "worker", snapshot),
    device: (name, snapshot) => start(device, name, snapshot, () => onDeviceChange?.(name)),
  };
}

import type { CoordinatorEvent, CoordinatorOutput, CoordinatorSnapshot } from "../coordinator.js";
import type { DeviceEvent, DeviceOutput, DeviceSnapshot } from "../device.js";
import { type Step, stepDevice, stepOnce, stepWorker } from "../memoise.js";
import type { WorkerEvent, WorkerOutput, WorkerSnapshot } from "../worker.js";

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

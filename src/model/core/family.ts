import type { ActorRefFrom, AnyActorRef, AnyEventObject, AnyMachineSnapshot } from "xstate";
import type {
  CoordinatorEvent,
  CoordinatorOutput,
  CoordinatorSnapshot,
  coordinatorMachine,
} from "../../../machines/coordinator.js";
import { type DeviceSnapshot, type deviceMachine, unboundDevice } from "../../../machines/device.js";
import type { Actors, Handle } from "../../../machines/kernel/actors.js";
import type { KernelState } from "../../../machines/kernel/state.js";
import { WORKER } from "../../../machines/kernel/thread.js";
import { type Step, stepDevice, stepOnce, stepWorker } from "../../../machines/memoise.js";
import { Follower, stopChild } from "../../../machines/xstate-private.js";

export type DeviceRef = ActorRefFrom<typeof deviceMachine>;
export type CoordinatorRef = ActorRefFrom<typeof coordinatorMachine>;

/** What the coordinator announces. All else is sent by the thread that is running. */
const ANNOUNCED: ReadonlySet<string> = new Set([
  "list.added",
  "list.removed",
  "trigger.fired",
  "worker.kicked",
]);

/** An actor that has not started would not tell its subscribers that it has ended. */
const end = ({ actor }: Follower): void => {
  if (actor.getSnapshot().status === "active") stopChild(actor.start());
};

/**
 * The XState actors of one core. Each can be held before it starts, so a device can be awaited before it is
 * added. They are made with `createActor`, because `spawn` copies the parent's table of children each time.
 */
export class Family {
  private readonly devices = new Map<string, Follower>();
  private readonly staff: { coordinator?: Follower; worker?: Follower } = {};
  private shown: { coordinator: CoordinatorSnapshot; devices: Map<string, DeviceSnapshot> } | undefined;
  private hasStarted = false;
  hasEnded = false;

  /** Until a kernel has started them, the actors show `firstState`. */
  constructor(
    private readonly parent: AnyActorRef | undefined,
    private readonly firstState: () => KernelState,
  ) {}

  get coordinator(): CoordinatorRef {
    this.staff.coordinator ??= this.awaited("coordinator", this.first.coordinator);
    return this.staff.coordinator.actor as AnyActorRef as CoordinatorRef;
  }

  device(name: string): DeviceRef {
    let follower = this.devices.get(name);
    if (!follower) {
      const { devices, coordinator } = this.first;
      const known = this.hasStarted ? undefined : devices.get(name);
      follower = this.awaited(name, known ?? unboundDevice(coordinator.context.profile));
      this.devices.set(name, follower);
    }
    return follower.actor as AnyActorRef as DeviceRef;
  }

  /** For a kernel to run on. `thread` names the one that is running. */
  actors(thread: () => string): Actors {
    this.hasStarted = true;
    const { parent, staff, devices } = this;
    const senderOf = ({ type }: AnyEventObject) =>
      ANNOUNCED.has(type)
        ? staff.coordinator?.actor
        : thread() === WORKER
          ? (staff.worker?.actor ?? parent)
          : parent;
    return {
      coordinator(snapshot) {
        staff.coordinator ??= new Follower("coordinator", snapshot, parent);
        return new LiveHandle(
          snapshot,
          stepOnce<CoordinatorSnapshot, CoordinatorEvent, CoordinatorOutput>,
          staff.coordinator,
          senderOf,
        );
      },
      worker(snapshot) {
        staff.worker ??= new Follower("worker", snapshot, parent);
        return new LiveHandle(snapshot, stepWorker, staff.worker, senderOf);
      },
      device(name, snapshot) {
        const follower = devices.get(name) ?? new Follower(name, snapshot, parent);
        devices.set(name, follower);
        return new LiveHandle(snapshot, stepDevice, follower, senderOf, devices);
      },
    };
  }

  stop(): void {
    this.hasEnded = true;
    const { worker, coordinator } = this.staff;
    for (const follower of [...this.devices.values(), worker, coordinator]) if (follower) end(follower);
  }

  private get first() {
    if (this.shown) return this.shown;
    const { coordinator, devices } = this.firstState();
    this.shown = {
      coordinator,
      devices: new Map(devices.map((each) => [each.record.spec.name, each.snapshot])),
    };
    return this.shown;
  }

  private awaited(id: string, snapshot: AnyMachineSnapshot): Follower {
    const follower = new Follower(id, snapshot, this.parent);
    if (this.hasEnded) end(follower);
    return follower;
  }
}

/** The kernel's own copy of a machine's state, which nothing that is done to the actor can disturb. */
class LiveHandle<Snapshot extends AnyMachineSnapshot, Event extends AnyEventObject, Output>
  implements Handle<Snapshot, Event, Output>
{
  constructor(
    public snapshot: Snapshot,
    private readonly step: Step<Snapshot, Event, Output>,
    private readonly follower: Follower,
    private readonly senderOf: (event: Event) => AnyActorRef | undefined,
    private readonly listedIn?: Map<string, Follower>,
  ) {
    follower.actor.start();
  }

  send(event: Event): readonly Output[] {
    const step = this.step(this.snapshot, event);
    this.snapshot = step.snapshot;
    this.follower.take(this.senderOf(event), event, step);
    return step.outputs;
  }

  stop(): void {
    this.listedIn?.delete(this.follower.actor.id);
    end(this.follower);
  }
}

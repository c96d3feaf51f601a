import {
  type ActorLogic,
  type AnyActor,
  type AnyActorRef,
  type AnyEventObject,
  createActor,
  type InspectionEvent,
  type Observer,
  waitFor,
} from "xstate";
import type { CoordinatorEvent } from "../../../machines/coordinator.js";
import { DEVICE_FACTS, type DeviceEvent, PASSED, stateOf } from "../../../machines/device.js";
import { type CoreEvent, isInput } from "../../../machines/events.js";
import type {
  Actors,
  CoordinatorHandle,
  DeviceHandle,
  WorkerHandle,
} from "../../../machines/kernel/actors.js";
import { initialState } from "../../../machines/kernel/state.js";
import { MAIN } from "../../../machines/kernel/thread.js";
import { stepDevice } from "../../../machines/memoise.js";
import { profileOf } from "../../../machines/profiles.js";
import { sendFrom } from "../../../machines/xstate-private.js";
import { Family } from "../core/family.js";
import { isControl } from "../core/host-input.js";
import { firstSnapshot, followFact } from "../event-log/follow-fact.js";
import type { LogHeader } from "../event-log/header.js";

const isDeviceFact = (event: CoreEvent): event is CoreEvent & DeviceEvent =>
  (DEVICE_FACTS as readonly string[]).includes(event.type);

const START = {
  status: "active" as const,
  output: undefined,
  error: undefined,
  context: { seq: 0, time: 0 },
  paused: false,
  /** Those that have been asked for and not yet taken. */
  steps: 0,
};

/** The root of a replay hears every event and the controls, and knows only how far the log has got. */
const position: ActorLogic<typeof START, AnyEventObject> = {
  getInitialSnapshot: () => START,
  getPersistedSnapshot: (snapshot) => snapshot,
  transition(at, { type, seq, time }) {
    if (isControl({ type }))
      return { ...at, paused: type !== "resume", steps: type === "step" ? at.steps + 1 : 0 };
    return { ...at, context: { seq, time }, steps: Math.max(0, at.steps - 1) };
  },
};

export const isPlayer = (actor: AnyActorRef): boolean => (actor as AnyActor).logic === position;

/** What the coordinator was asked, when it answered with this fact. */
function requestsBehind(event: CoreEvent, nextActive: string | undefined): CoordinatorEvent[] {
  switch (event.type) {
    case "device.added":
      return [{ type: "reorder", devices: [event.device] }];
    case "pm.moved":
      return [{ type: "reorder", devices: event.devices }];
    case "device.removed":
      return [{ type: "forget", device: event.device }];
    case "probe.started":
      return [{ type: "begin-probe" }];
    case "probe.ended":
      return [{ type: "end-probe", device: event.device, noted: null }];
    case "list.added":
      return [{ type: "defer", device: event.device }];
    case "list.removed":
      return [{ type: "undefer", device: event.device }];
    case "worker.retrying":
      // An observed log has no triggers, so there the device is still on the pending list.
      return [
        event.device === nextActive
          ? { type: "take", devices: [] }
          : { type: "undefer", device: event.device },
      ];
    case "trigger.fired":
    case "trigger.ignored":
      return [{ type: "trigger" }];
    case "retries.enabled":
      return [{ type: "late-init" }];
    case "timeout.expired":
      return [{ type: "late-init" }, { type: "initcalls-done" }, { type: "timeout" }];
    case "probing.blocked":
      return [{ type: "block" }];
    case "probing.unblocked":
      return [{ type: "unblock" }];
    default:
      return [];
  }
}

/** Plays a log to actors of the real machines, for an inspector to watch. What they ask for goes unheard. */
export class LogPlayer {
  private readonly root;
  private readonly actors: Actors;
  private readonly coordinator: CoordinatorHandle;
  /** None for an observed log, since no kernel prints what its worker is at. */
  private readonly worker: WorkerHandle | undefined;
  private readonly devices = new Map<string, DeviceHandle>();
  private thread = MAIN;

  constructor(header: LogHeader, inspect: Observer<InspectionEvent>) {
    const state = initialState(profileOf(header));
    this.root = createActor(position, { id: "driver-core", inspect }).start();
    this.actors = new Family(this.root, () => state).actors(() => this.thread);
    this.coordinator = this.actors.coordinator(state.coordinator);
    this.worker = header.origin === "observed" ? undefined : this.actors.worker(state.worker);
  }

  /** Resolves when the next event may be played: at once, unless an inspector has paused the replay. */
  async turn(): Promise<void> {
    await waitFor(this.root, ({ paused, steps }) => !paused || steps > 0);
  }

  /** Whether a device has changed state, which is worth a pause. */
  play(event: CoreEvent): boolean {
    this.thread = event.thread;
    const { value: phase, context: lists } = this.coordinator.snapshot;
    // The end of late-init is not logged. It has come when the main thread is free again.
    if (phase === "lateInit" && (isInput(event) || event.type === "run.settled"))
      this.coordinator.send({ type: "initcalls-done" });
    for (const request of requestsBehind(event, lists.active.first())) this.coordinator.send(request);
    this.tellWorker(event);
    if (event.type === "device.added" || event.type === "device.removed") this.remove(event.device);
    if (event.type === "device.added")
      this.devices.set(event.device, this.actors.device(event.device, firstSnapshot(lists.profile)));
    let hasMoved = false;
    if (isDeviceFact(event)) {
      for (const name of event.type === "trigger.fired" ? lists.pending : [event.device])
        hasMoved = this.tellDevice(name, event) || hasMoved;
    }
    sendFrom(this.root, this.root, event);
    return hasMoved;
  }

  private remove(name: string): void {
    this.devices.get(name)?.stop();
    this.devices.delete(name);
  }

  /** The device is first sent what left no trace in the log, as a replay takes it to have come. */
  private tellDevice(name: string, fact: DeviceEvent): boolean {
    const device = this.devices.get(name);
    const before = device?.snapshot;
    const after = before && followFact(before, fact);
    if (!device || !before || !after) return false;
    if (fact.type === "worker.retrying" && before.value === "deferred-pending")
      device.send({ type: "trigger.fired", moved: 1 });
    const isBehind = () =>
      stepDevice(device.snapshot, fact).snapshot !== after &&
      stepDevice(device.snapshot, PASSED).snapshot !== device.snapshot;
    while (isBehind()) device.send(PASSED);
    device.send(fact);
    return stateOf(after) !== stateOf(before);
  }

  private tellWorker(event: CoreEvent): void {
    const { worker } = this;
    if (event.type === "worker.kicked" || event.type === "worker.started") worker?.send(event);
    if (event.type !== "worker.retrying" && event.type !== "worker.finished") return;
    if (worker?.snapshot.matches({ running: "retrying" })) worker.send({ type: "passed" });
    worker?.send(event);
  }
}

import {
  type AnyActorRef,
  type AnyEventObject,
  type AnyStateMachine,
  createActor,
  fromTransition,
  type InspectionEvent,
  type Observer,
} from "xstate";
import { type CoordinatorEvent, coordinatorMachine } from "../../../machines/coordinator.js";
import { DEVICE_FACTS, type DeviceEvent, deviceMachine, stateOf } from "../../../machines/device.js";
import { type CoreEvent, isInput } from "../../../machines/events.js";
import { type Profile, profileOf } from "../../../machines/profiles.js";
import { workerMachine } from "../../../machines/worker.js";
import { followFact } from "../event-log/follow-fact.js";
import type { LogHeader } from "../event-log/header.js";
import { STOP } from "./roster.js";

const isDeviceFact = (event: CoreEvent): event is CoreEvent & DeviceEvent =>
  (DEVICE_FACTS as readonly string[]).includes(event.type);

/** The device machine, taking its facts as a replay does: through the stages that leave no trace in a log. */
const replayedDevice: AnyStateMachine = Object.assign(Object.create(deviceMachine), {
  transition: (...[snapshot, event, scope]: Parameters<typeof deviceMachine.transition>) =>
    event.type.startsWith("xstate.")
      ? deviceMachine.transition(snapshot, event, scope)
      : (followFact(snapshot, event) ?? snapshot),
});

/** The root of a replay hears every event, and knows only how far the log has got. */
const position = fromTransition((at, { seq = at.seq, time = at.time }: AnyEventObject) => ({ seq, time }), {
  seq: 0,
  time: 0,
});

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
  private readonly profile: Profile;
  private readonly root: AnyActorRef;
  private readonly coordinator;
  /** None for an observed log, since no kernel prints what its worker is at. */
  private readonly worker;
  private readonly devices = new Map<string, AnyActorRef>();

  constructor(header: LogHeader, inspect: Observer<InspectionEvent>) {
    this.profile = profileOf(header);
    this.root = createActor(position, { id: "driver-core", inspect }).start();
    const parent = this.root;
    this.coordinator = createActor(coordinatorMachine, {
      parent,
      id: "coordinator",
      input: this.profile,
    }).start();
    this.worker =
      header.origin === "observed" ? undefined : createActor(workerMachine, { parent, id: "worker" }).start();
  }

  /** Whether a device has changed state, which is worth a pause. */
  play(event: CoreEvent): boolean {
    const { value: phase, context: lists } = this.coordinator.getSnapshot();
    this.root.send(event);
    // The end of late-init is not logged. It has come when the main thread is free again.
    if (phase === "lateInit" && (isInput(event) || event.type === "run.settled"))
      this.coordinator.send({ type: "initcalls-done" });
    for (const request of requestsBehind(event, lists.active.first())) this.coordinator.send(request);
    this.tellWorker(event);
    if (event.type === "device.added" || event.type === "device.removed") this.remove(event.device);
    if (event.type === "device.added") this.add(event.device);
    if (!isDeviceFact(event)) return false;
    const names = event.type === "trigger.fired" ? lists.pending.toArray() : [event.device];
    return names.filter((name) => this.tellDevice(name, event)).length > 0;
  }

  private add(id: string): void {
    this.devices.set(id, createActor(replayedDevice, { parent: this.root, id, input: this.profile }).start());
  }

  private remove(name: string): void {
    // XState lets only a parent's own transition call `stop` on a child. This is the event that it sends.
    this.devices.get(name)?.send({ type: STOP });
    this.devices.delete(name);
  }

  private tellDevice(name: string, fact: DeviceEvent): boolean {
    const device = this.devices.get(name);
    if (!device) return false;
    const before = stateOf(device.getSnapshot());
    device.send(fact);
    return stateOf(device.getSnapshot()) !== before;
  }

  private tellWorker(event: CoreEvent): void {
    const { worker } = this;
    if (event.type === "worker.kicked" || event.type === "worker.started") worker?.send(event);
    if (event.type !== "worker.retrying" && event.type !== "worker.finished") return;
    if (worker?.getSnapshot().matches({ running: "retrying" })) worker.send({ type: "passed" });
    worker?.send(event);
  }
}

import type { AnyActorRef, AnyEventObject, AnyStateMachine, InspectionEvent, Snapshot } from "xstate";
import { type DeviceSnapshot, deviceMachine, stateOf } from "../../../machines/device.js";
import { parentOf } from "../../../machines/xstate-private.js";
import { liveCoreOf } from "../core/actor-logic.js";
import type { Control } from "./controls.js";
import { isPlayer } from "./log-player.js";
import { coreChart, type LatestDevice } from "./overview.js";

/** An actor that is being inspected, as it was last seen. */
export interface Watched {
  readonly sessionId: string;
  readonly rootId: string;
  readonly parentId: string | undefined;
  /** Its `id`, which for a device is the device's name. */
  readonly name: string;
  /** The chart to draw. Undefined for a host's logic that is no state machine. */
  readonly machine: AnyStateMachine | undefined;
  snapshot: Snapshot<unknown> | undefined;
  /** The event that led to the snapshot. */
  event: AnyEventObject;
  isGone: boolean;
  /** Only for a core. */
  latestDevice?: LatestDevice;
}

export const isCore = ({ machine }: Watched): boolean => machine === coreChart;

export const isDevice = ({ machine }: Watched): boolean => machine?.root === deviceMachine.root;

export interface RosterListener {
  /** The actor is new, has a new snapshot, or is gone. */
  changed(actor: Watched): void;
  received(actor: Watched, event: AnyEventObject, sourceId: string | undefined): void;
}

export const STOP = "xstate.stop";

/** The actors that are alive, so that whoever comes late can be told of them all. It keeps no history. */
export class Roster {
  private readonly alive = new Map<string, Watched>();
  private readonly cores = new Map<string, AnyActorRef>();
  private readonly gone = new WeakSet<AnyActorRef>();

  /** The set may change as inspectors come and go. */
  constructor(private readonly listeners: ReadonlySet<RosterListener>) {}

  /** Parents come before their children. */
  get actors(): Iterable<Watched> {
    return this.alive.values();
  }

  /**
   * `@xstate.actor` comes from a constructor, before there is a snapshot, so actors are met at their first
   * event.
   */
  observe(inspected: InspectionEvent): void {
    if (inspected.type !== "@xstate.event" && inspected.type !== "@xstate.snapshot") return;
    const { rootId, event } = inspected;
    const ref = inspected.actorRef as AnyActorRef;
    const actor = this.meet(ref, rootId);
    if (!actor) return;
    if (inspected.type === "@xstate.snapshot") {
      this.update(ref, actor, inspected.snapshot, event);
      return;
    }
    const source = inspected.sourceRef as AnyActorRef | undefined;
    for (const listener of this.listeners) listener.received(actor, event, source?.sessionId);
    // An actor that throws publishes no snapshot. It only tells its parent.
    const sender = source && this.alive.get(source.sessionId);
    if (sender && event.type.startsWith("xstate.error."))
      this.update(source, sender, source.getSnapshot(), event);
  }

  /** Goes to the core that the inspector was showing a part of, or else to every core. Never to a host. */
  control({ type, sessionId }: Control): void {
    let shown = this.alive.get(sessionId as string);
    while (shown && !isCore(shown)) shown = this.alive.get(shown.parentId ?? "");
    for (const [id, core] of [...this.cores]) if (!shown || id === shown.sessionId) core.send({ type });
  }

  private meet(ref: AnyActorRef, rootId: string): Watched | undefined {
    const known = this.alive.get(ref.sessionId);
    if (known || this.gone.has(ref)) return known;
    const parentRef = parentOf(ref);
    const parent = parentRef && this.meet(parentRef, rootId);
    if (liveCoreOf(ref) || isPlayer(ref)) this.cores.set(ref.sessionId, ref);
    const logic = "logic" in ref ? (ref.logic as object) : {};
    const machine = "root" in logic ? (logic as AnyStateMachine) : undefined;
    const actor: Watched = {
      sessionId: ref.sessionId,
      rootId,
      parentId: parent?.sessionId,
      name: ref.id === ref.sessionId ? (machine?.id ?? ref.id) : ref.id,
      machine: this.cores.has(ref.sessionId) ? coreChart : machine,
      snapshot: ref.getSnapshot(),
      event: { type: "xstate.init" },
      isGone: false,
    };
    this.alive.set(actor.sessionId, actor);
    for (const listener of this.listeners) listener.changed(actor);
    return actor;
  }

  private update(ref: AnyActorRef, actor: Watched, snapshot: Snapshot<unknown>, event: AnyEventObject): void {
    if (isDevice(actor)) this.noteMove(actor, snapshot as DeviceSnapshot);
    Object.assign(actor, { snapshot, event, isGone: snapshot.status !== "active" || event.type === STOP });
    if (actor.isGone) {
      this.alive.delete(actor.sessionId);
      this.cores.delete(actor.sessionId);
      this.gone.add(ref);
    }
    for (const listener of this.listeners) listener.changed(actor);
  }

  private noteMove({ name, parentId, snapshot: before }: Watched, snapshot: DeviceSnapshot): void {
    const core = this.alive.get(parentId ?? "");
    const state = stateOf(snapshot);
    if (core && isCore(core) && state !== stateOf(before as DeviceSnapshot))
      core.latestDevice = { name, state };
  }
}

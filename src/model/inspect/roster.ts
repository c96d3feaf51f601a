import type { AnyActorRef, AnyEventObject, AnyStateMachine, InspectionEvent, Snapshot } from "xstate";

/** An actor that is being inspected, as it was last seen. */
export interface Watched {
  readonly sessionId: string;
  readonly rootId: string;
  readonly parentId: string | undefined;
  /** Its `id`, which for a device is the device's name. */
  readonly name: string;
  /** Undefined for logic that is no state machine, such as the driver core's own. */
  readonly machine: AnyStateMachine | undefined;
  snapshot: Snapshot<unknown> | undefined;
  /** The event that led to the snapshot. */
  event: AnyEventObject;
  isGone: boolean;
}

export interface RosterListener {
  /** The actor is new, has a new snapshot, or is gone. */
  changed(actor: Watched): void;
  received(actor: Watched, event: AnyEventObject, sourceId: string | undefined): void;
}

export const STOP = "xstate.stop";

/** The actors that are alive, so that whoever comes late can be told of them all. It keeps no history. */
export class Roster {
  private readonly alive = new Map<string, Watched>();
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

  private meet(ref: AnyActorRef, rootId: string): Watched | undefined {
    const known = this.alive.get(ref.sessionId);
    if (known || this.gone.has(ref)) return known;
    const parent = ref._parent && this.meet(ref._parent, rootId);
    const logic = "logic" in ref ? (ref.logic as object) : {};
    const machine = "root" in logic ? (logic as AnyStateMachine) : undefined;
    const actor: Watched = {
      sessionId: ref.sessionId,
      rootId,
      parentId: parent?.sessionId,
      name: ref.id === ref.sessionId ? (machine?.id ?? ref.id) : ref.id,
      machine,
      snapshot: ref.getSnapshot(),
      event: { type: "xstate.init" },
      isGone: false,
    };
    this.alive.set(actor.sessionId, actor);
    for (const listener of this.listeners) listener.changed(actor);
    return actor;
  }

  private update(ref: AnyActorRef, actor: Watched, snapshot: Snapshot<unknown>, event: AnyEventObject): void {
    Object.assign(actor, { snapshot, event, isGone: snapshot.status !== "active" || event.type === STOP });
    if (actor.isGone) {
      this.alive.delete(actor.sessionId);
      this.gone.add(ref);
    }
    for (const listener of this.listeners) listener.changed(actor);
  }
}

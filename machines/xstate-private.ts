// All that reaches past XState's public interface. The install tests try it on the oldest release allowed.
import {
  type AnyActorRef,
  type AnyActorScope,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  createActor,
  type InspectionEvent,
} from "xstate";

type Action = Extract<InspectionEvent, { type: "@xstate.action" }>["action"];
type Microstep = Extract<InspectionEvent, { type: "@xstate.microstep" }>;

interface Private {
  readonly _parent?: AnyActorRef;
  readonly observers: ReadonlySet<unknown>;
  _snapshot: unknown;
  _send(event: AnyEventObject): void;
  _stop(): void;
  readonly system: {
    _relay(sender: AnyActorRef, receiver: AnyActorRef, event: AnyEventObject): void;
    _sendInspectionEvent(event: object): void;
  };
}

const inside = (actor: AnyActorRef) => actor as unknown as Private;

/** What XState does with one event. */
export interface Macrostep<Snapshot> {
  readonly snapshot: Snapshot;
  /** The named actions, which have not been carried out. */
  readonly actions: readonly Action[];
  readonly microsteps: readonly Microstep[];
}

const actions: Action[] = [];
const microsteps: Microstep[] = [];
const recordAction = ({ type, params }: Action) => actions.push({ type, params });

/** One serves every call, since no machine's transition starts another's. */
const RECORDING_SCOPE = {
  system: { _sendInspectionEvent: (microstep: Microstep) => microsteps.push(microstep) },
  get actionExecutor() {
    return recordAction;
  },
  // Newer releases wrap it, to make a list of their own that `transition()` drops. V8 puts that wrapper in its
  // old space, from where the list would keep each past context alive until a full collection.
  set actionExecutor(_) {},
} as unknown as AnyActorScope;

/** As XState's `transition()`, which makes a whole actor system for each call and hides the microsteps. */
export function macrostep<Snapshot extends AnyMachineSnapshot>(
  from: Snapshot,
  event: AnyEventObject,
): Macrostep<Snapshot> {
  const snapshot = from.machine.transition(from, event, RECORDING_SCOPE) as Snapshot;
  return { snapshot, actions: actions.splice(0), microsteps: microsteps.splice(0) };
}

export const parentOf = (actor: AnyActorRef): AnyActorRef | undefined => inside(actor)._parent;

/** As `receiver.send`, but an inspector is told who sent it. */
export const sendFrom = (sender: AnyActorRef, receiver: AnyActorRef, event: AnyEventObject): void =>
  inside(sender).system._relay(sender, receiver, event);

/** `stop()` refuses any actor that has a parent. */
export const stopChild = (actor: AnyActorRef): void => inside(actor)._stop();

/** Stands in for `parent`, so that what one child sends to it can be told from all else that it is sent. */
export const interpose = (parent: AnyActorRef, receive: (event: AnyEventObject) => void): AnyActorRef =>
  Object.assign(Object.create(parent), { send: receive, _send: receive });

/** Adds to the actions that `transition()` returns, as a machine's `emit` does. */
export function reportEmit(scope: AnyActorScope, event: AnyEventObject): void {
  const { actionExecutor } = scope as unknown as { actionExecutor(action: object): void };
  actionExecutor({ type: "xstate.emit", params: { event }, info: { event }, exec: undefined });
}

const ignore = () => {};

let copies = 0;

/** A system does not say whether it has inspectors, but only then does it copy what it is given for them. */
const ANNOUNCEMENT = {
  get type() {
    copies++;
    return "@xstate.event";
  },
  sourceRef: undefined as AnyActorRef | undefined,
  actorRef: undefined as AnyActorRef | undefined,
  event: undefined as AnyEventObject | undefined,
};

/** Tells inspectors of an event. False if there are none. */
function announce(sourceRef: AnyActorRef | undefined, actorRef: AnyActorRef, event: AnyEventObject): boolean {
  const before = copies;
  ANNOUNCEMENT.sourceRef = sourceRef;
  ANNOUNCEMENT.actorRef = actorRef;
  ANNOUNCEMENT.event = event;
  inside(actorRef).system._sendInspectionEvent(ANNOUNCEMENT);
  ANNOUNCEMENT.sourceRef = ANNOUNCEMENT.actorRef = ANNOUNCEMENT.event = undefined;
  return copies !== before;
}

/** The step that a follower is about to take. */
let given: Macrostep<AnyMachineSnapshot>;

const FOLLOWING = {
  restoreSnapshot: (snapshot: AnyMachineSnapshot) => snapshot,
  transition(snapshot: AnyMachineSnapshot, event: AnyEventObject, { self: actorRef }: AnyActorScope) {
    if (event.type === "xstate.stop") return { ...snapshot, status: "stopped" };
    const step = given;
    const { system } = inside(actorRef);
    for (const action of step.actions)
      system._sendInspectionEvent({ type: "@xstate.action", actorRef, action });
    for (const { snapshot, _transitions } of step.microsteps)
      system._sendInspectionEvent({ type: "@xstate.microstep", actorRef, event, snapshot, _transitions });
    return step.snapshot;
  },
};

const following = new WeakMap<AnyStateMachine, AnyStateMachine>();

/**
 * An actor that takes the steps that were worked out for it, and no others: whatever is sent to it is dropped.
 * To a subscriber or an inspector it is an actor of the machine itself. With neither, a step costs next to nothing.
 */
export class Follower {
  readonly actor;
  private readonly deliver: (event: AnyEventObject) => void;

  constructor(id: string, snapshot: AnyMachineSnapshot, parent: AnyActorRef | undefined) {
    const { machine } = snapshot;
    const logic: AnyStateMachine = following.get(machine) ?? Object.assign(Object.create(machine), FOLLOWING);
    following.set(machine, logic);
    this.actor = createActor(logic, { parent, id, snapshot });
    const inbox = inside(this.actor);
    this.deliver = inbox._send;
    inbox._send = ignore;
  }

  take(sourceRef: AnyActorRef | undefined, event: AnyEventObject, step: Macrostep<AnyMachineSnapshot>): void {
    const { actor: actorRef } = this;
    const inbox = inside(actorRef);
    if (announce(sourceRef, actorRef, event) || inbox.observers.size > 0) {
      given = step;
      this.deliver.call(actorRef, event);
    } else inbox._snapshot = step.snapshot;
  }
}

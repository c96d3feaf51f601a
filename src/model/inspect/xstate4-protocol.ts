import type { AnyEventObject } from "xstate";
import { plainData } from "./plain-data.js";
import { type Protocol, plainSnapshot } from "./protocol.js";
import type { Watched } from "./roster.js";
import { xstate4Config } from "./xstate4-config.js";

/** XState 4's inspector knows only machines, so other logic is shown as a machine of its statuses. */
const STATUSES = { initial: "active", states: { active: {}, done: {}, error: {}, stopped: {} } };

function machineOf({ machine, name }: Watched): string {
  const config = machine ? xstate4Config(machine.root) : { id: name, ...STATUSES };
  return JSON.stringify({ ...config, predictableActionArguments: true });
}

const scxmlEvent = (event: AnyEventObject, origin?: string) => ({
  $$type: "scxml",
  type: "external",
  name: event.type,
  data: plainData(event),
  origin,
});

function stateOf(actor: Watched): string {
  const { status, value, context, tags } = plainSnapshot(actor);
  const event = scxmlEvent(actor.event);
  return JSON.stringify({
    value: actor.machine ? (value ?? {}) : status,
    context,
    tags,
    event: event.data,
    _event: event,
    _sessionid: actor.sessionId,
    done: status === "done",
    children: {},
    configuration: [],
    transitions: [],
  });
}

/** The messages of `@xstate/inspect`. Machines, states and events are JSON within JSON. */
export const xstate4Protocol: Protocol = {
  register: (actor) => ({
    type: "service.register",
    sessionId: actor.sessionId,
    id: actor.name,
    parent: actor.parentId,
    machine: machineOf(actor),
    state: stateOf(actor),
  }),
  snapshot: (actor) => ({ type: "service.state", sessionId: actor.sessionId, state: stateOf(actor) }),
  event: ({ sessionId }, event, sourceId) => ({
    type: "service.event",
    sessionId,
    event: JSON.stringify(scxmlEvent(event, sourceId)),
  }),
  stop: ({ sessionId }) => ({ type: "service.stop", sessionId }),
};

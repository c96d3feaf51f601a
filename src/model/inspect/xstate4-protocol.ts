import type { AnyEventObject } from "xstate";
import { lifecycleChart } from "./overview.js";
import { plainData } from "./plain-data.js";
import { type PlainSnapshot, type Protocol, plainSnapshot } from "./protocol.js";
import { isCore, isDevice, type Watched } from "./roster.js";
import { xstate4Config } from "./xstate4-config.js";

/** XState 4's inspector knows only machines, so other logic is shown as a machine of its statuses. */
const STATUSES = { initial: "active", states: { active: {}, done: {}, error: {}, stopped: {} } };

/** The visualizer lists an actor by its machine's id, and fits the whole chart into its window. */
function machineOf(actor: Watched): string {
  const chart = isDevice(actor) ? lifecycleChart : actor.machine;
  const config = chart ? xstate4Config(chart.root) : STATUSES;
  const id = chart && !isDevice(actor) && !isCore(actor) ? chart.id : actor.name;
  return JSON.stringify({ ...config, id, predictableActionArguments: true });
}

/** The lifecycle's chart has no stages of a probe, so the stage goes into the context. */
function shownOf(actor: Watched): PlainSnapshot {
  const snapshot = plainSnapshot(actor);
  if (!isDevice(actor) || typeof snapshot.value === "string") return snapshot;
  const { probing: stage } = snapshot.value as { probing: string };
  return { ...snapshot, value: "probing", context: { stage, ...(snapshot.context as object) } };
}

const scxmlEvent = (event: AnyEventObject, origin?: string) => ({
  $$type: "scxml",
  type: "external",
  name: event.type,
  data: plainData(event),
  origin,
});

function stateOf(actor: Watched): string {
  const { status, value, context, tags } = shownOf(actor);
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

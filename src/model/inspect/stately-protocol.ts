import { plainData } from "./plain-data.js";
import { type Protocol, plainSnapshot } from "./protocol.js";
import type { Watched } from "./roster.js";

/** The release of `@statelyai/inspect` whose messages these are. Its receivers drop one without a version. */
const VERSION = "0.7.2";

/** `now` gives the time in milliseconds since 1970, which the sequence diagram shows. */
export function statelyProtocol(now: () => number): Protocol {
  const message = (type: string, { sessionId, rootId }: Watched, fields: object) => ({
    type,
    _version: VERSION,
    id: null,
    createdAt: String(now()),
    sessionId,
    rootId,
    ...fields,
  });
  return {
    register: (actor) =>
      message("@xstate.actor", actor, {
        name: actor.name,
        parentId: actor.parentId,
        definition: JSON.stringify(plainData(actor.machine?.config ?? { id: actor.name })),
        snapshot: plainSnapshot(actor),
      }),
    snapshot: (actor) =>
      message("@xstate.snapshot", actor, { event: plainData(actor.event), snapshot: plainSnapshot(actor) }),
    event: (actor, event, sourceId) => message("@xstate.event", actor, { event: plainData(event), sourceId }),
  };
}

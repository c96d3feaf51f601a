import type { AnyEventObject } from "xstate";
import type { CoreEvent } from "../../../machines/events.js";
import { bareActors } from "../../../machines/kernel/actors.js";
import type { Settings } from "./core-options.js";
import { Engine, type Moment, type Surroundings } from "./engine.js";
import { isControl, plainInput } from "./host-input.js";

/** The host's code is an effect, so here a probe that is code stays under way, as an invoked actor does. */
const NOWHERE: Surroundings = {
  actors: () => bareActors(),
  probeOf: () => () => new Promise(() => {}),
  parent: undefined,
  wake() {},
};

/** Where a core would come to with one event, worked out on a kernel of its own. It keeps no pace or clock. */
export function pureTransition(
  from: Moment,
  wasPaused: boolean,
  event: AnyEventObject,
  { withCode }: Settings,
): { moment: Moment; paused: boolean; events: CoreEvent[] } {
  const engine = new Engine(from, NOWHERE);
  const paused = isControl(event) ? event.type !== "resume" : wasPaused;
  const run = () => (paused && event.type !== "step" ? [] : engine.advance(() => paused).events);
  let events: CoreEvent[] = [];
  if (!isControl(event)) {
    const { input, code } = plainInput(event);
    // As in an actor, which has played its scenario before it reads its mail.
    if (!from.atRest && !engine.isFork) events = run();
    engine.submit(withCode(input, code));
  }
  events = events.concat(run());
  return { moment: engine.moment(), paused, events };
}

import type { Session } from "../model/session.js";
import type { Player } from "./player.js";

const ZOOM_STEP = 2;
/** Page Up and Page Down cross what is in view in this many steps. */
const PAGES = 20;

/** What a reader can do, by button or by key alike. */
export function commandsFor(session: Session, player: Player) {
  const { history } = session;
  const paused = (act: () => void) => () => {
    player.pause();
    act();
  };
  const step = (events: number) => paused(() => session.seek(session.cursor + events));
  const page = (direction: 1 | -1) => () =>
    step(direction * Math.ceil(Math.max(1, session.eventsInView.to - session.eventsInView.from) / PAGES))();
  const through = (seqs: () => readonly number[], direction: 1 | -1) =>
    paused(() => session.stepThrough(seqs(), direction));
  const ownEvents = () => session.selected?.events ?? [];
  return {
    goTo: (seq: number | undefined) => paused(() => session.seek(seq))(),
    play: () => player.toggle(),
    back: step(-1),
    forward: step(1),
    pageBack: page(-1),
    pageForward: page(1),
    first: paused(() => session.seek(0)),
    last: paused(() => session.seek(history.length)),
    ownBack: through(ownEvents, -1),
    ownForward: through(ownEvents, 1),
    triggerBack: through(() => history.triggers, -1),
    triggerForward: through(() => history.triggers, 1),
    cause: paused(() => session.seek(session.event?.cause)),
    up: () => session.selectNeighbour(-1),
    down: () => session.selectNeighbour(1),
    blocker: () => session.select(session.wait.chain[1]),
    root: () => session.select(session.wait.chain.at(-1)),
    stuckOnly: () => session.arrange({ stuckOnly: !session.arrangement.stuckOnly }),
    otherAxis: () => session.useAxis(session.axis.kind === "time" ? "event" : "time"),
    details: () => session.toggleDetails(),
    zoomIn: () => session.zoomBy(ZOOM_STEP),
    zoomOut: () => session.zoomBy(1 / ZOOM_STEP),
    zoomAll: () => session.zoomBy(0),
  };
}

export type Commands = ReturnType<typeof commandsFor>;

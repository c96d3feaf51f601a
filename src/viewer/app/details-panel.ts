import { counted } from "../../text/styled.js";
import { differencesBetween } from "../model/changes.js";
import type { Session } from "../model/session.js";
import { type Child, fill, h, type Panel, whenChanged } from "./dom.js";

const MOST_DIFFERENCES = 100;

function differencesAt({ history, cursor }: Session): Child[] {
  const all = differencesBetween(history.stateAt(cursor - 1).clone(), history.stateAt(cursor));
  if (all.length === 0) return [h("p", { class: "muted" }, "Nothing: it only tells of a step.")];
  const rows = all
    .slice(0, MOST_DIFFERENCES)
    .flatMap(({ what, before, after }) => [
      h("dt", {}, what),
      h("dd", {}, h("del", {}, before), " → ", h("ins", {}, after)),
    ]);
  const more = all.length - MOST_DIFFERENCES;
  return [
    h("dl", {}, ...rows),
    more > 0 && h("p", { class: "muted" }, `and ${counted(more, "more change")}`),
  ];
}

/** What the chosen event changed, and the event as the log has it. It is worked out only while it shows. */
export function detailsPanel(session: Session): Panel {
  const element = h("section", { class: "details", "aria-label": "The event's details", tabindex: 0 });
  const ifChanged = whenChanged();
  const update = () => {
    const { event } = session;
    if (!event) return fill(element, h("p", { class: "muted" }, "Nothing has happened yet."));
    const lines = JSON.stringify(event, null, 2).split("\n");
    fill(
      element,
      h("h3", {}, "What it changed"),
      ...differencesAt(session),
      h("h3", {}, "As JSON"),
      h("pre", {}, ...lines.map((line) => h("div", {}, line))),
    );
  };
  return {
    element,
    draw() {
      element.hidden = !session.showsDetails;
      if (session.showsDetails) ifChanged([session.cursor], update);
    },
  };
}

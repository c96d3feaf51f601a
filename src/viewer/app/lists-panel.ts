import type { BootState } from "../../model/event-log/boot-state.js";
import type { Look } from "../model/look.js";
import type { Session } from "../model/session.js";
import { fill, h, type Panel, setAttributes, whenChanged } from "./dom.js";
import { deviceName, figure, lookMark } from "./parts.js";
import { VirtualList } from "./virtual-list.js";

function deferredList(session: Session, which: "pending" | "active", title: string, look: Look): Panel {
  let names: string[] = [];
  const count = h("b", { class: "count" });
  const list = new VirtualList({
    id: which,
    label: `${title} list`,
    keyOf: (index) => [names[index]],
    fillRow(row, index) {
      const name = names[index] ?? "";
      setAttributes(row, { title: name });
      fill(row, deviceName(name));
    },
    pick: (index) => session.select(names[index]),
    redraw: () => session.onChange?.(),
  });
  const [ifCounted, hasChanged] = [whenChanged(), whenChanged()];
  return {
    element: h("div", { class: "deferred" }, h("h3", {}, lookMark(look), title, count), list.element),
    draw() {
      const { selected } = session;

      names = [...session.state[which]];
      ifCounted([names.length], () => fill(count, figure(names.length)));
      list.element.classList.toggle("empty", names.length === 0);
      // The head of a list matters most, so it scrolls away only for a reader who is stepping through it.
      const reveal = hasChanged([selected]) && document.activeElement === list.element;
      list.draw(names.length, selected ? names.indexOf(selected.name) : -1, reveal);
    },
  };
}

/** What the coordinator holds at the chosen event: both lists, head first, and its counts. */
export function listsPanel(session: Session): Panel {
  const { history } = session;
  const counts = h("dl", { class: "counts" });
  const lists = [
    deferredList(session, "pending", "Pending", "deferred-pending"),
    deferredList(session, "active", "Active", "deferred-active"),
  ];
  const ifChanged = whenChanged();
  const countsOf = ({ triggerCount, probeCount }: BootState) => ({
    "Trigger count":
      history.end.isObserved && history.triggers.length === 0 ? "unknown" : figure(triggerCount),
    "Probes running": figure(probeCount),
  });
  const element = h(
    "section",
    { class: "lists", "aria-label": "The deferred lists" },
    counts,
    ...lists.map(({ element }) => element),
  );
  return {
    element,
    draw() {
      element.hidden = session.showsDetails;
      const pairs = Object.entries(countsOf(session.state));
      ifChanged(pairs.flat(), () =>
        fill(counts, ...pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)))),
      );
      for (const list of lists) list.draw();
    },
  };
}

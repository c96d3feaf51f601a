import { describeEvent } from "../../../model/event-log/describe-event.js";
import { changeIndexAt } from "../../model/history.js";
import { indexUpTo } from "../../model/search.js";
import type { Session } from "../../model/session.js";
import { describeOwn } from "../../model/wording.js";
import type { Commands } from "../commands.js";
import { button, fill, h, type Panel, setAttributes, whenChanged } from "../dom.js";
import { figure, lookMark } from "../parts.js";
import { VirtualList } from "../virtual-list.js";

/**
 * The selected device's events, or all events with their threads. The row of the chosen event is kept in
 * view.
 */
export function historyPanel(session: Session, commands: Commands): Panel {
  const { history } = session;
  // A counterexample is a story of threads, not of one device.
  let showsAll = history.header.origin === "counterexample";
  const seqAt = (index: number) => (showsAll ? index + 1 : (session.selected?.events[index] ?? 0));
  const markAt = (seq: number) => {
    const { selected } = session;
    const index = selected ? changeIndexAt(selected, seq) : -1;
    const [before, change] = [selected?.changes[index - 1], selected?.changes[index]];
    return change?.seq === seq && change.look !== before?.look
      ? lookMark(change.look)
      : h("span", { class: "mark" });
  };
  const list = new VirtualList({
    id: "events",
    label: "History",
    context: 3,
    keyOf: (index) => [showsAll || session.selected, seqAt(index) > session.cursor],
    fillRow(row, index) {
      const event = history.events[seqAt(index) - 1];
      if (!event) return;
      const words = showsAll ? describeEvent(event) : describeOwn(event, session.selected?.name ?? "");
      setAttributes(row, { title: describeEvent(event) });
      row.classList.toggle("future", event.seq > session.cursor);
      fill(
        row,
        h("span", { class: "seq" }, figure(event.seq)),
        showsAll ? h("span", { class: "thread" }, event.thread) : markAt(event.seq),
        h("span", { class: "text" }, words),
      );
    },
    pick: (index) => commands.goTo(seqAt(index)),
    redraw: () => session.onChange?.(),
  });
  const tabs = [false, true].map((all) => {
    const choose = () => {
      showsAll = all;
      session.onChange?.();
    };
    return { all, tab: button({}, choose, all ? "All events" : "This device") };
  });
  const hasMoved = whenChanged();
  return {
    element: h(
      "section",
      { class: "history" },
      h("header", {}, h("h3", {}, "History"), h("div", { class: "tabs" }, ...tabs.map(({ tab }) => tab))),
      list.element,
    ),
    draw() {
      const { selected, cursor } = session;
      const own = selected?.events ?? [];
      const current = showsAll ? cursor - 1 : indexUpTo(own, cursor);
      const reveal = hasMoved([selected, current, showsAll]);
      if (reveal && current < 0) list.element.scrollTop = 0;
      for (const { all, tab } of tabs) setAttributes(tab, { "aria-pressed": String(all === showsAll) });
      list.element.style.setProperty("--digits", String(figure(history.length).length));
      list.draw(showsAll ? history.length : own.length, current, reveal);
    },
  };
}

import { describeEvent } from "../../model/event-log/describe-event.js";
import { timeInWords } from "../model/axis.js";
import type { Session } from "../model/session.js";
import type { Commands } from "./commands.js";
import { button, fill, h, type Panel, setAttributes, whenChanged } from "./dom.js";
import { figure, icon } from "./parts.js";
import type { Player } from "./player.js";

/** A longer sentence is set in smaller type. */
const LONG_TEXT = 100;

/** The chosen event in words, with its thread and its cause. */
export function eventPanel(session: Session, player: Player, commands: Commands): Panel {
  const { history } = session;
  const title = h("h2");
  const stamp = h("span", { class: "stamp muted" });
  const words = h("p", { class: "words" });
  const cause = button({ class: "cause" }, commands.cause);
  const details = button(
    { class: "toggle", title: "Its JSON, and what it changed (D)" },
    commands.details,
    icon("tick"),
    "Details",
  );
  const ifChanged = whenChanged();
  const update = () => {
    const { event } = session;
    const before = event?.cause ? history.events[event.cause - 1] : undefined;
    fill(
      title,
      `Event ${figure(session.cursor)}`,
      h("span", { class: "muted" }, ` of ${figure(history.length)}`),
    );
    // A kernel's messages do not tell its threads apart, but each has a line.
    if (event?.line !== undefined) fill(stamp, "line ", h("b", {}, String(event.line)));
    else fill(stamp, event && "thread ", event && h("b", {}, event.thread));
    if (event && history.end.time > 0) stamp.append(` · ${timeInWords(event.time, history.end.isObserved)}`);
    const text = event ? describeEvent(event) : "nothing has happened yet";
    fill(
      words,
      session.misstep?.seq === session.cursor && h("span", { class: "tag proven" }, "goes wrong"),
      text,
    );
    words.classList.toggle("long", text.length > LONG_TEXT);
    setAttributes(cause, { "aria-disabled": String(!before), title: before && "Go to the cause (C)" });
    if (before) fill(cause, h("b", {}, `Caused by ${figure(before.seq)}`), ` ${describeEvent(before)}`);
    else fill(cause, history.end.isObserved ? "The log shows no cause" : "No earlier event caused it");
    cause.hidden = !event;
  };
  return {
    element: h(
      "section",
      { class: "event", "aria-label": "The chosen event" },
      h("header", {}, title, stamp),
      words,
      h("footer", {}, cause, details),
    ),
    draw() {
      // A screen reader speaks each step, but is not asked to keep up with a run.
      setAttributes(words, { "aria-live": player.isPlaying || session.isLive ? "off" : "polite" });
      setAttributes(details, { "aria-pressed": String(session.showsDetails) });
      ifChanged([session.cursor, history.length, session.misstep], update);
    },
  };
}

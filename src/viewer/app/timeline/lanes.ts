import type { LaneRow } from "../../model/rows.js";
import type { Session } from "../../model/session.js";
import { fill, h, setAttributes, whenChanged } from "../dom.js";
import { deviceAlias, deviceName, figure, lookMark } from "../parts.js";
import { ROW_HEIGHT, VirtualList } from "../virtual-list.js";
import { drawLane } from "./draw-lane.js";
import { drawGuides } from "./draw-marks.js";
import { playhead } from "./playhead.js";
import { paint, plotKey, plotOn, type Scale } from "./plot.js";

const MOST_INDENTS = 6;

/** A lane for each device: its name in a list, and its states on a canvas that scrolls with the list. */
export function lanes(session: Session) {
  const { history } = session;
  const canvas = h("canvas", { "aria-hidden": "true" });
  const nothing = h("p", { class: "nothing", role: "status" });
  const laneAt = (index: number) => {
    const row = session.rows[index];
    return row && "lane" in row ? row.lane : undefined;
  };
  const labelOf = ({ lane, depth }: LaneRow) => {
    const { name } = lane;
    const root = session.isFinal ? session.trouble.roots.find((each) => each.name === name) : undefined;
    const indents = session.arrangement.order === "trouble" ? Math.min(depth, MOST_INDENTS) : 0;
    const label = h(
      "span",
      { class: indents > 0 ? "label nested" : "label" },
      lookMark(session.lookOf(name)),
      deviceName(name),
      deviceAlias(lane),
      root && root.certainty !== "unexplained" && h("span", { class: `tag ${root.certainty}` }, "root"),
    );
    label.style.setProperty("--indents", String(indents));
    return label;
  };
  const list = new VirtualList({
    id: "lanes",
    label: "Devices",
    keyOf: (index) => [session.rows[index], session.lookOf(laneAt(index)?.name)],
    fillRow(element, index) {
      const row = session.rows[index];
      if (!row) return;
      const isLane = "lane" in row;
      setAttributes(element, {
        title: isLane ? row.lane.name : undefined,
        "aria-disabled": isLane ? undefined : "true",
      });
      if (isLane) fill(element, labelOf(row));
      else
        fill(
          element,
          h("span", { class: "heading" }, row.heading, h("span", { class: "count" }, figure(row.count))),
        );
    },
    pick: (index) => session.select(laneAt(index)?.name),
    step: (direction) => session.selectNeighbour(direction),
    redraw: () => session.onChange?.(),
  });
  list.content.append(canvas);
  const head = playhead();
  const [hasMoved, ifArranged, ifStale] = [whenChanged(), whenChanged(), whenChanged()];

  function drawList(): void {
    const { rows, selected, arrangement } = session;
    const current = rows.findIndex((row) => "lane" in row && row.lane === selected);
    const reveal = hasMoved([selected, ...Object.values(arrangement)]);
    // The root cause heads the list, and stays in sight until the reader picks a device.
    const staysAtTop = current < 0 || (!session.hasPicked && arrangement.order === "trouble");
    if (reveal && staysAtTop) list.element.scrollTop = 0;
    list.draw(rows.length, current, reveal && !staysAtTop);
    const why = arrangement.query
      ? "No device matches."
      : arrangement.stuckOnly
        ? "No device is stuck."
        : "No devices.";
    ifArranged([rows.length === 0 && why], () => fill(nothing, rows.length === 0 && why));
  }

  function drawCanvas(scale: Scale): void {
    const { first, end } = list;
    canvas.style.top = `${first * ROW_HEIGHT}px`;
    const plot = plotOn(canvas, scale, (end - first) * ROW_HEIGHT);
    drawGuides(plot, session);
    for (let index = first; index < end; index++) {
      const lane = laneAt(index);
      const y = (index - first + 0.5) * ROW_HEIGHT;
      if (lane?.changes.length === 0 && !session.isLive)
        paint(plot, plot.palette.muted).fillText(
          history.end.isObserved ? "not in the log" : "never registered",
          8,
          y + 4,
        );
      else if (lane) drawLane(plot, lane, y, history.length);
    }
  }

  return {
    element: h("div", { class: "lanes-frame" }, list.element, head.element, nothing),
    list: list.element,
    canvas,
    /** The lane at a height on the canvas. */
    laneAtY: (y: number) => laneAt(list.first + Math.floor(y / ROW_HEIGHT)),
    draw(scale: Scale) {
      drawList();
      ifStale([...plotKey(scale), session.rows, list.first, list.end], () => drawCanvas(scale));
      head.draw(scale, session);
    },
  };
}

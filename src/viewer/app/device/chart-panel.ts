import { deviceMachine } from "../../../../machines/device.js";
import { type Box, layOut, type Route } from "../../model/chart-layout.js";
import { changeIndexAt } from "../../model/history.js";
import type { Session } from "../../model/session.js";
import { edgeTaken, isWithin, statechartOf } from "../../model/statechart.js";
import { fill, h, type Panel, setAttributes, svg, whenChanged } from "../dom.js";
import { arrowheads } from "./arrowheads.js";

const LINE_HEIGHT = 12.5;

function boxShape({ state, x, y, width, height }: Box): SVGElement {
  const [left, top] = [x - width / 2, y - height / 2];
  const isCompound = state.children.length > 0;
  const lines = state.key.split(/(?<=-)|(?=[A-Z])/);
  const words = lines.map((line, index) =>
    svg("text", { x, y: y + 4 + (index - (lines.length - 1) / 2) * LINE_HEIGHT }, line),
  );
  return svg(
    "g",
    {
      class: isCompound ? "state compound" : "state",
      "data-state": state.path,
      "data-look": state.path.split(".")[0],
    },
    svg("rect", { x: left, y: top, width, height, rx: isCompound ? 10 : 7 }),
    ...(isCompound ? [svg("text", { x: left + width - 12, y: top + height - 11 }, state.key)] : words),
    state.isInitial && svg("path", { class: "initial", d: `M${left - 11} ${y}H${left}` }),
    state.isInitial && svg("circle", { cx: left - 12, cy: y, r: 2.5 }),
  );
}

function routeShape({ edge, points, label }: Route): SVGElement {
  const [[, from = 0] = [], [, to = 0] = []] = points;
  // Two opposite edges run side by side, so a label says which of them it is for.
  const way = label?.anchor === "middle" ? "" : to > from ? "↓ " : "↑ ";
  const text = way + edge.events[0] + (edge.events.length > 1 ? " …" : "");
  return svg(
    "g",
    { class: "edge" },
    svg("title", {}, `${edge.from} → ${edge.to} on ${edge.events.join(" or ")}`),
    svg("path", { d: `M${points.join("L")}` }),
    label && svg("text", { x: label.at[0], y: label.at[1], "text-anchor": label.anchor }, text),
  );
}

/** The device machine, with the selected device's state and the transition that led to it lit. */
export function chartPanel(session: Session): Panel {
  const chart = statechartOf(deviceMachine);
  const { width, height, boxes, routes } = layOut(chart);
  const states = boxes.map((box) => ({ path: box.state.path, x: box.x, shape: boxShape(box) }));
  const edges = routes.map((route) => ({ edge: route.edge, shape: routeShape(route) }));
  const picture = svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img" },
    arrowheads({ "edge-head": 0.5, "taken-head": 1.5 }),
    ...[...states, ...edges].map(({ shape }) => shape),
  );
  const pane = h("div", { class: "pane" }, picture);
  const hasChanged = whenChanged();
  const caption = h("span", { class: "muted" });
  return {
    element: h("section", { class: "statechart" }, h("header", {}, h("h3", {}, "Statechart"), caption), pane),
    draw() {
      const { selected, cursor, history } = session;
      const index = selected ? changeIndexAt(selected, cursor) : -1;
      if (!hasChanged([selected, index])) return;
      const [before, change] = [selected?.changes[index - 1], selected?.changes[index]];
      const path = change?.path;
      const event = change && history.events[change.seq - 1];
      const taken =
        path && before?.path && event ? edgeTaken(chart, before.path, path, event.type) : undefined;
      for (const state of states)
        state.shape.classList.toggle("lit", path !== undefined && isWithin(path, state.path));
      for (const { edge, shape } of edges) shape.classList.toggle("taken", edge === taken);
      let words = `in ${path}, since ${event?.type}`;
      if (before?.look === "unknown") words = `in ${path}, since a time that is not logged`;
      if (path === undefined)
        words = history.end.isObserved ? "in a state that is not logged" : "not registered, so in no state";
      fill(caption, words);
      // On a narrow screen the chart scrolls sideways.
      const x = states.find((state) => state.path === path)?.x ?? 0;
      pane.scrollLeft = (pane.scrollWidth * x) / width - pane.clientWidth / 2;
      setAttributes(picture, { "aria-label": `The device's statechart: ${words}` });
    },
  };
}

import { AXES, type AxisKind } from "../../model/axis.js";
import { ORDERS, type Order } from "../../model/rows.js";
import type { Session } from "../../model/session.js";
import type { Commands } from "../commands.js";
import { button, h, type Panel, setAttributes } from "../dom.js";
import { icon, iconButton } from "../parts.js";

function choice<Value extends string>(
  label: string,
  words: Record<Value, string>,
  act: (value: Value) => void,
) {
  const options = Object.entries<string>(words).map(([value, text]) => h("option", { value }, text));
  const select = h("select", { "aria-label": label }, ...options);
  select.addEventListener("change", () => act(select.value as Value));
  return select;
}

/**
 * Chooses which lanes are shown, in which order and at which zoom. `leave` hands the focus on to the lanes.
 */
export function toolbar(session: Session, commands: Commands, leave: () => void): Panel {
  const search = h("input", {
    type: "search",
    placeholder: "Device, node or driver",
    "aria-label": "Search devices",
    autocomplete: "off",
    spellcheck: "false",
  });
  search.addEventListener("input", () => session.arrange({ query: search.value }));
  search.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      search.value = "";
      session.arrange({ query: "" });
    } else if (event.key === "Enter" || event.key === "ArrowDown")
      session.select(session.rows.find((row) => "lane" in row)?.lane.name);
    else return;
    event.preventDefault();
    leave();
  });
  const stuckOnly = button(
    { class: "toggle", title: "Stuck devices only (S)" },
    commands.stuckOnly,
    icon("tick"),
    "Stuck only",
  );
  const order = choice<Order>("Order of the lanes", ORDERS, (order) => session.arrange({ order }));
  const axis = choice<AxisKind>("Axis", AXES, (kind) => session.useAxis(kind));
  const zoomOut = iconButton("minus", "Zoom out", "-", commands.zoomOut);
  const zoomAll = iconButton("fit", "Zoom to fit", "0", commands.zoomAll);
  return {
    element: h(
      "div",
      { class: "toolbar" },
      h("div", { class: "search" }, search, h("kbd", { "aria-hidden": "true" }, "/")),
      stuckOnly,
      order,
      axis,
      h("div", { class: "zoom" }, zoomOut, iconButton("plus", "Zoom in", "+", commands.zoomIn), zoomAll),
    ),
    draw() {
      const { arrangement } = session;
      setAttributes(stuckOnly, { "aria-pressed": String(arrangement.stuckOnly) });
      if (order.value !== arrangement.order) order.value = arrangement.order;
      if (axis.value !== session.axis.kind) axis.value = session.axis.kind;
      axis.hidden = !session.history.hasTimes;
      for (const each of [zoomOut, zoomAll])
        setAttributes(each, { "aria-disabled": String(!session.isZoomed) });
    },
  };
}

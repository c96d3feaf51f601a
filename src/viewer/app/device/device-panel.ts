import { counted } from "../../../text/styled.js";
import { statusOf } from "../../model/device-status.js";
import type { Session } from "../../model/session.js";
import type { Commands } from "../commands.js";
import { fill, h, type Panel, whenChanged } from "../dom.js";
import { lookPill } from "../parts.js";
import { chartPanel } from "./chart-panel.js";
import { graphPanel } from "./graph-panel.js";
import { historyPanel } from "./history-panel.js";

/**
 * The selected device at the chosen event: how it stands, what it depends on, its statechart and its history.
 */
export function devicePanel(session: Session, commands: Commands): Panel {
  const head = h("header", { class: "device-head" });
  const parts = [graphPanel(session), chartPanel(session), historyPanel(session, commands)];
  const ifChanged = whenChanged();
  const update = () => {
    const { selected, state } = session;
    if (!selected) return fill(head, h("h2", {}, "No device"));
    const device = state.devices.get(selected.name);
    const status = statusOf(session);
    const tries =
      device &&
      device.attempts > 0 &&
      `${counted(device.attempts, "attempt")}, ${counted(device.deferrals, "deferral")}`;
    fill(
      head,
      h("h2", { title: selected.name }, selected.name),
      lookPill(session.lookOf(selected.name)),
      h("p", { class: "standing", title: status }, status),
      selected.node !== undefined &&
        h("code", { class: "muted", title: selected.node }, h("bdi", {}, selected.node)),
      tries && h("span", { class: "muted tries" }, tries),
    );
  };
  return {
    element: h(
      "section",
      { class: "card device", "aria-label": "The selected device" },
      head,
      ...parts.map(({ element }) => element),
    ),
    draw() {
      const { selected, state } = session;
      const device = selected && state.devices.get(selected.name);
      ifChanged(
        [
          selected,
          selected?.node,
          session.lookOf(selected?.name),
          device?.attempts,
          device?.deferrals,
          statusOf(session),
        ],
        update,
      );
      for (const part of parts) part.draw();
    },
  };
}

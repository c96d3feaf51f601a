import type { Session } from "../../model/session.js";
import type { Commands } from "../commands.js";
import { h, type Panel } from "../dom.js";
import type { Player } from "../player.js";
import { lanes } from "./lanes.js";
import { legend } from "./legend.js";
import { Scale } from "./plot.js";
import { attachPointer } from "./pointer.js";
import { ruler } from "./ruler.js";
import { scrubber } from "./scrubber.js";
import { toolbar } from "./toolbar.js";
import { transport } from "./transport.js";

/** The scrubber, the ruler and the lanes on one axis, with their controls. */
export function timelinePanel(session: Session, player: Player, commands: Commands): Panel {
  const body = lanes(session);
  const head = ruler(session);
  const controls = transport(player, commands);
  const overview = scrubber(session, commands);
  const tools = toolbar(session, commands, () => body.list.focus());
  const key = legend(session.history.end.isObserved);
  tools.element.lastElementChild?.before(key.element);
  const scale = () =>
    new Scale(session.axis, Math.max(1, body.list.clientWidth - body.canvas.offsetLeft), session.span);
  attachPointer(session, commands, { canvas: head.canvas, scale });
  attachPointer(session, commands, { canvas: body.canvas, scale, laneAtY: body.laneAtY });
  return {
    element: h(
      "section",
      { class: "card timeline", "aria-label": "Timeline" },
      h("div", { class: "transport" }, controls.element, overview.element),
      head.element,
      body.element,
      tools.element,
    ),
    draw() {
      const now = scale();
      overview.draw(body.list.offsetWidth - body.list.clientWidth);
      for (const panel of [controls, tools, key]) panel.draw();
      head.draw(now);
      body.draw(now);
    },
  };
}

import "./styles/theme.css";
import "./styles/parts.css";
import "./styles/page.css";
import "./styles/timeline.css";
import "./styles/device.css";
import { Session } from "../model/session.js";
import { RECORDING_ID, unpack } from "../pack.js";
import type { Recording } from "../recording.js";
import { keepInAddress } from "./address.js";
import { commandsFor } from "./commands.js";
import { detailsPanel } from "./details-panel.js";
import { devicePanel } from "./device/device-panel.js";
import { h } from "./dom.js";
import { eventPanel } from "./event-panel.js";
import { follow } from "./follow.js";
import { bindKeys } from "./keys.js";
import { listsPanel } from "./lists-panel.js";
import { Player } from "./player.js";
import { timelinePanel } from "./timeline/timeline-panel.js";
import { verdictPanel } from "./verdict-panel.js";

function show(recording: Recording): void {
  const session = new Session(recording);
  const player = new Player(session);
  const commands = commandsFor(session, player);
  const help = bindKeys(commands, () =>
    document.querySelector<HTMLInputElement>("input[type=search]")?.select(),
  );
  const panels = {
    verdict: verdictPanel(session, () => help.showModal()),
    timeline: timelinePanel(session, player, commands),
    event: eventPanel(session, player, commands),
    lists: listsPanel(session),
    details: detailsPanel(session),
    device: devicePanel(session, commands),
  };
  const moment = h(
    "div",
    { class: "card moment" },
    panels.event.element,
    panels.lists.element,
    panels.details.element,
  );
  document.body.append(
    panels.verdict.element,
    h("main", {}, panels.timeline.element, moment, panels.device.element),
    help,
  );

  const noteAddress = keepInAddress(session);
  let isDue = false;
  const draw = () => {
    isDue = false;
    for (const panel of Object.values(panels)) panel.draw();
  };
  session.onChange = () => {
    if (!isDue) requestAnimationFrame(draw);
    isDue = true;
    noteAddress();
  };
  draw();
  if (session.isLive) follow(session);
}

const status = document.body.appendChild(h("p", { class: "status", role: "status" }, "Reading the events…"));
Promise.resolve(document.getElementById(RECORDING_ID)?.textContent ?? "")
  .then(unpack)
  .then((recording) => {
    status.remove();
    show(recording);
  })
  .catch((error: unknown) => {
    document.body.replaceChildren(
      h("p", { class: "status", role: "alert" }, `This page cannot be shown: ${error}`),
    );
  });

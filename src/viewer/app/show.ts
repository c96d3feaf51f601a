import "./styles/theme.css";
import "./styles/parts.css";
import "./styles/page.css";
import "./styles/timeline.css";
import "./styles/device.css";
import type { Session } from "../model/session.js";
import { commandsFor } from "./commands.js";
import { detailsPanel } from "./details-panel.js";
import { devicePanel } from "./device/device-panel.js";
import { h } from "./dom.js";
import { eventPanel } from "./event-panel.js";
import { bindKeys } from "./keys.js";
import { listsPanel } from "./lists-panel.js";
import { Player } from "./player.js";
import { darkScheme } from "./timeline/palette.js";
import { timelinePanel } from "./timeline/timeline-panel.js";
import { verdictPanel } from "./verdict-panel.js";

interface Setting {
  /** Takes the viewer off the page again. */
  readonly signal?: AbortSignal;
  readonly onChange?: () => void;
}

/** Puts a session's panels on the page, and keeps them up to date. */
export function show(session: Session, { signal, onChange }: Setting): void {
  const player = new Player(session);
  const commands = commandsFor(session, player);
  const help = bindKeys(
    commands,
    () => document.querySelector<HTMLInputElement>("input[type=search]")?.select(),
    signal,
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
  const element = h(
    "div",
    { class: "viewer" },
    panels.verdict.element,
    h("main", {}, panels.timeline.element, moment, panels.device.element),
    help,
  );
  document.body.append(element);
  darkScheme.addEventListener("change", () => session.onChange?.(), { signal });
  signal?.addEventListener("abort", () => {
    session.onChange = undefined;
    player.pause();
    element.remove();
  });

  let isDue = false;
  const draw = () => {
    isDue = false;
    for (const panel of Object.values(panels)) panel.draw();
  };
  session.onChange = () => {
    if (!isDue) requestAnimationFrame(draw);
    isDue = true;
    onChange?.();
  };
  draw();
}

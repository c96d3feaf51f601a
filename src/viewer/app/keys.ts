import type { Commands } from "./commands.js";
import { h } from "./dom.js";
import { iconButton } from "./parts.js";

/** What it does, and the keys with their commands. */
type Shortcut = readonly [string, Readonly<Record<string, () => void>>];

const KEY_NAMES: Readonly<Record<string, string>> = {
  " ": "Space",
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  "=": "+",
};

function nameOf({ key, shiftKey }: KeyboardEvent): string {
  const name = KEY_NAMES[key] ?? (key.length === 1 ? key.toUpperCase() : key);
  return shiftKey && key.startsWith("Arrow") ? `Shift ${name}` : name;
}

/** Whether the control that has the focus needs this key for itself. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches("input[type=search], select")) return true;
  return key === " " && target.matches("button, summary");
}

function helpFor(shortcuts: readonly Shortcut[]): HTMLDialogElement {
  const dialog: HTMLDialogElement = h(
    "dialog",
    { "aria-label": "Keyboard shortcuts", closedby: "any" },
    h(
      "header",
      {},
      h("h2", {}, "Keyboard shortcuts"),
      iconButton("cross", "Close", "Esc", () => dialog.close()),
    ),
    h(
      "dl",
      {},
      ...shortcuts.flatMap(([words, keys]) => [
        h("dt", {}, ...Object.keys(keys).map((key) => h("kbd", {}, key))),
        h("dd", {}, words),
      ]),
    ),
    h("p", {}, "Drag in the timeline to scrub. Ctrl and the wheel zoom it, and Shift and the wheel pan it."),
  );
  return dialog;
}

/** Binds the keys, and returns the dialog that lists them. */
export function bindKeys(commands: Commands, search: () => void, signal?: AbortSignal): HTMLDialogElement {
  const shortcuts: Shortcut[] = [
    ["Play or pause", { Space: commands.play }],
    ["Previous or next event", { "←": commands.back, "→": commands.forward }],
    ["… of the selected device", { "Shift ←": commands.ownBack, "Shift →": commands.ownForward }],
    ["Previous or next trigger", { "[": commands.triggerBack, "]": commands.triggerForward }],
    ["Scrub back or on", { PageUp: commands.pageBack, PageDown: commands.pageForward }],
    ["Start or end", { Home: commands.first, End: commands.last }],
    ["Go to the event's cause", { C: commands.cause }],
    ["Its JSON, and what it changed", { D: commands.details }],
    ["Select the device above or below", { "↑": commands.up, "↓": commands.down }],
    ["Select what it waits for, or its root cause", { W: commands.blocker, R: commands.root }],
    ["Search", { "/": search }],
    ["Stuck devices only", { S: commands.stuckOnly }],
    ["Space the lanes by time or by event", { T: commands.otherAxis }],
    ["Zoom to fit, in or out", { "0": commands.zoomAll, "+": commands.zoomIn, "-": commands.zoomOut }],
    ["This list", { "?": () => help.showModal() }],
  ];
  const help = helpFor(shortcuts);
  const byKey = new Map(shortcuts.flatMap(([, keys]) => Object.entries(keys)));
  document.addEventListener(
    "keydown",
    (event) => {
      const isModified =
        event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
      const act = byKey.get(nameOf(event));
      if (!act || isModified || event.defaultPrevented || help.open || isTaken(event)) return;
      event.preventDefault();
      act();
    },
    { signal },
  );
  return help;
}

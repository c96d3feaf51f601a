import type { Lane } from "../model/history.js";
import { LOOK_WORDS, type Look } from "../model/look.js";
import { aliasOf } from "../model/wording.js";
import { button, h, svg } from "./dom.js";

const ICONS = {
  first: "M4 3v10M12 3 7 8l5 5",
  back: "M10.5 3l-5 5 5 5",
  forward: "M5.5 3l5 5-5 5",
  last: "M12 3v10M4 3l5 5-5 5",
  play: "M5 3l8 5-8 5z",
  pause: "M4.5 3.5H6v9H4.5zM10 3.5h1.5v9H10z",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  fit: "M5 5 2 8l3 3M11 5l3 3-3 3M2 8h12",
  keys: "M1.5 4h13v8h-13zM5 9.5h6M4.5 6.5h0M8 6.5h0M11.5 6.5h0",
  tick: "M3.5 8.5l3 3 6-7",
  cross: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  alert: "M8 3.5v5.5M8 12.2v.1",
  clock: "M8 2a6 6 0 1 0 .01 0zM8 5v3.2l2.2 1.3",
  ring: "M8 3.5a4.5 4.5 0 1 0 .01 0z",
  dashes: "M3 8h2M7 8h2M11 8h2",
  query: "M5.5 5.8a2.5 2.5 0 1 1 3.6 2.2C8.3 8.4 8 8.9 8 9.7M8 12.5v.1",
  diamond: "M8 3l5 5-5 5-5-5z",
  onward: "M3.5 4l4 4-4 4M9 4l4 4-4 4",
} as const;

export type IconName = keyof typeof ICONS;

const LOOK_ICONS: Record<Look, IconName> = {
  unbound: "ring",
  probing: "diamond",
  "deferred-pending": "clock",
  "deferred-active": "onward",
  bound: "tick",
  failed: "cross",
  absent: "dashes",
  working: "tick",
  unknown: "query",
};

const TAIL_CHARACTERS = 9;

export const icon = (name: IconName): SVGElement =>
  svg(
    "svg",
    { class: `icon ${name}`, viewBox: "0 0 16 16", "aria-hidden": "true" },
    svg("path", { d: ICONS[name] }),
  );

/** `key` is the shortcut that does the same. */
export const iconButton = (name: IconName, label: string, key: string, act: () => void): HTMLButtonElement =>
  button({ class: "icon-button", "aria-label": label, title: `${label} (${key})` }, act, icon(name));

/** A state as a shape of its own, so that colour is never the only sign. */
export const lookMark = (look: Look): HTMLElement =>
  h(
    "span",
    { class: "mark", "data-look": look, role: "img", "aria-label": LOOK_WORDS[look] },
    icon(LOOK_ICONS[look]),
  );

export const lookPill = (look: Look): HTMLElement =>
  h("span", { class: "pill", "data-look": look }, icon(LOOK_ICONS[look]), LOOK_WORDS[look]);

/** Shortened in the middle where it does not fit, since names differ at both ends. */
export function deviceName(name: string): HTMLElement {
  const characters = [...name];
  const tail = characters.splice(Math.max(TAIL_CHARACTERS, characters.length - TAIL_CHARACTERS));
  return h("span", { class: "name" }, h("span", {}, characters.join("")), h("span", {}, tail.join("")));
}

/** What follows a name that is only a bus address. */
export function deviceAlias(lane: Lane | undefined): HTMLElement | undefined {
  const alias = aliasOf(lane);
  return alias === undefined ? undefined : h("span", { class: "alias" }, alias);
}

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });

export const figure = (value: number): string => numbers.format(value);

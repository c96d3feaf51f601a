import type { Session } from "../../model/session.js";
import { h } from "../dom.js";
import type { Scale } from "./plot.js";

/**
 * The line of the chosen event, and a veil over what is yet to happen. It slides over a canvas that stays as
 * it is.
 */
export function playhead() {
  const veil = h("div");
  const element = h("div", { class: "playhead" }, veil);
  return {
    element,
    draw(scale: Scale, { cursor, isAtEnd }: Session) {
      const x = Math.max(-10, Math.min(Math.round(scale.x(cursor + 0.5)) - 1, scale.width + 10));
      element.style.width = `${scale.width}px`;
      veil.classList.toggle("at-end", isAtEnd);
      veil.style.translate = `${x}px`;
    },
  };
}

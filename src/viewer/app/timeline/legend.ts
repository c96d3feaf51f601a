import { eventAxis } from "../../model/axis.js";
import { LOOK_WORDS, type Look } from "../../model/look.js";
import { h, type Panel, whenChanged } from "../dom.js";
import { drawCross, drawLook } from "./draw-lane.js";
import { drawTriggerMark } from "./draw-marks.js";
import { currentPalette } from "./palette.js";
import { plotOn, Scale } from "./plot.js";

const [WIDTH, HEIGHT] = [20, 16];

const MEANINGS = {
  unknown: "The log does not show its state",
  unbound: "Registered, with no driver",
  probing: "A probe is in progress",
  "deferred-pending": "Deferred, and waiting for a trigger",
  "deferred-active": "Deferred, and queued for the worker to retry",
  bound: "Bound to a driver",
  working: "A later line shows it at work",
  failed: "Unbound, after a probe that returned an error",
  trigger: "Moves the pending list to the active list",
} satisfies Partial<Record<Look | "trigger", string>>;

/** Drawn by the code that draws the lanes, so that the two cannot differ. */
export function legend(isObserved: boolean): Panel {
  const keys = (Object.keys(MEANINGS) as (keyof typeof MEANINGS)[]).filter(
    (key) => isObserved || (key !== "unknown" && key !== "working"),
  );
  const entries = keys.map((key) => {
    const canvas = h("canvas", { "aria-hidden": "true" });
    return {
      key,
      canvas,
      item: h("li", { title: MEANINGS[key] }, canvas, key === "trigger" ? key : LOOK_WORDS[key]),
    };
  });
  const ifChanged = whenChanged();
  const repaint = () => {
    for (const { key, canvas } of entries) {
      const width = key === "probing" ? 4 : key === "trigger" ? 8 : WIDTH;
      const plot = plotOn(canvas, new Scale(eventAxis({ length: 0 }), width), HEIGHT);
      if (key === "trigger") drawTriggerMark(plot, width / 2, HEIGHT / 2);
      else drawLook(plot, key, 0, width, HEIGHT / 2);
      if (key === "failed") drawCross(plot, 5, HEIGHT / 2);
    }
  };
  return {
    element: h("ul", { class: "legend", "aria-label": "Legend" }, ...entries.map(({ item }) => item)),
    draw: () => ifChanged([currentPalette(), devicePixelRatio], repaint),
  };
}

import { eventAxis } from "../../model/axis.js";
import type { Session } from "../../model/session.js";
import type { Commands } from "../commands.js";
import { fill, h, setAttributes, whenChanged } from "../dom.js";
import { figure } from "../parts.js";
import { playhead } from "./playhead.js";
import { type Plot, paint, plotKey, plotOn, Scale } from "./plot.js";

const HEIGHT = 38;
/** The rest is for the caption. */
const PLOT_HEIGHT = 22;

/** For each column of pixels, the most devices that are deferred at any event in it. */
function peaksOf(listed: readonly number[], scale: Scale): number[] {
  const peaks = new Array<number>(Math.max(0, Math.ceil(scale.width))).fill(0);
  for (const [seq, count] of listed.entries())
    for (let x = Math.floor(scale.x(seq)); x < scale.x(seq + 1); x++)
      peaks[x] = Math.max(peaks[x] ?? 0, count);
  return peaks;
}

function drawPeaks(plot: Plot, peaks: readonly number[], most: number): void {
  const area = new Path2D(`M0 ${HEIGHT}`);
  for (const [x, peak] of peaks.entries()) {
    const y = HEIGHT - (PLOT_HEIGHT * peak) / Math.max(1, most);
    area.lineTo(x, y);
    area.lineTo(x + 1, y);
  }
  area.lineTo(peaks.length, HEIGHT);
  paint(plot, plot.palette.pending, 0.3).fill(area);
  paint(plot, plot.palette.pending).stroke(area);
}

/**
 * A slider over the whole recording, on a plot of how many devices are deferred. It frames the part in view.
 */
export function scrubber(session: Session, commands: Commands) {
  const { history } = session;
  const slider = h("input", { type: "range", min: 0, "aria-label": "Event" });
  slider.addEventListener("input", () => commands.goTo(slider.valueAsNumber));
  const canvas = h("canvas", { "aria-hidden": "true" });
  const caption = h("span", { class: "caption" });
  const frame = h("div", { class: "in-view" });
  const head = playhead();
  const element = h("div", { class: "scrubber" }, canvas, head.element, frame, caption, slider);
  const ifStale = whenChanged();
  const repaint = (scale: Scale) => {
    const peaks = peaksOf(history.listed, scale);
    const most = peaks.reduce((a, b) => Math.max(a, b), 0);
    drawPeaks(plotOn(canvas, scale, HEIGHT), peaks, most);
    fill(caption, most > 0 ? `deferred devices, ${figure(most)} at the peak` : "no device is deferred");
    setAttributes(slider, { max: history.length });
    slider.style.width = `${scale.width}px`;
  };
  return {
    element,
    /** `gutter` is the width of the lanes' scroll bar. */
    draw(gutter: number) {
      const scale = new Scale(eventAxis(history), Math.max(1, element.clientWidth - gutter));
      ifStale(plotKey(scale), () => repaint(scale));
      slider.valueAsNumber = session.cursor;
      head.draw(scale, session);
      const [from, to] = [scale.x(session.eventsInView.from), scale.x(session.eventsInView.to)];
      frame.hidden = !session.isZoomed;
      Object.assign(frame.style, { left: `${from}px`, width: `${to - from}px` });
    },
  };
}

import type { History } from "../../model/history.js";
import { indexUpTo } from "../../model/search.js";
import type { Session } from "../../model/session.js";
import { forSpaced, type Plot, paint } from "./plot.js";

/** Closer than this, lines through the lanes would hide them. */
const LINE_GAP = 9;
const MISSTEP_WIDTH = 12;

export function drawTriggerMark(plot: Plot, x: number, y: number): void {
  paint(plot, plot.palette.active).fill(new Path2D(`M${x - 3.5} ${y - 3.5}h7l-3.5 8z`));
}

export function forTriggers(
  plot: Plot,
  { triggers }: History,
  gap: number,
  draw: (x: number, seq: number) => void,
) {
  const indexAt = (seq: number) => indexUpTo(triggers, seq);
  const seqOf = (index: number) => triggers[index] ?? 0;
  forSpaced(
    plot,
    indexAt,
    (index) => triggers[index],
    gap,
    (index) => draw(plot.scale.x(seqOf(index) + 0.5), seqOf(index)),
  );
}

/**
 * Upright lines behind the lanes: faint for the triggers that moved a device, dashed for the milestones, and
 * a band where a counterexample goes wrong.
 */
export function drawGuides(plot: Plot, { history, misstep }: Session, top = 0): void {
  const { pen, palette, scale, height } = plot;
  if (misstep) {
    const width = Math.max(MISSTEP_WIDTH, scale.x(misstep.seq + 0.99) - scale.x(misstep.seq));
    paint(plot, palette.failed, 0.3).fillRect(scale.x(misstep.seq + 0.5) - width / 2, top, width, height);
  }
  let last = Number.NEGATIVE_INFINITY;
  forTriggers(plot, history, 1, (x, seq) => {
    const event = history.events[seq - 1];
    if (x - last < LINE_GAP || (event?.type === "trigger.fired" && event.moved === 0)) return;
    last = x;
    paint(plot, palette.active, 0.14).fillRect(Math.floor(x), top, 1, height);
  });
  pen.beginPath();
  for (const { seq } of history.milestones) {
    const x = Math.floor(scale.x(seq + 0.5)) + 0.5;
    if (x < 0 || x > scale.width) continue;
    pen.moveTo(x, top);
    pen.lineTo(x, height);
  }
  pen.setLineDash([3, 3]);
  paint(plot, palette.muted, 0.7).stroke();
  pen.setLineDash([]);
}

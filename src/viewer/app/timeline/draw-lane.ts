import { changeIndexAt, type Lane } from "../../model/history.js";
import type { Look } from "../../model/look.js";
import { forSpaced, type Plot, paint } from "./plot.js";

const TILE = 6;
const DOT_GAP = 7;
/** A probe is often shorter than a pixel, and is drawn this wide at least. */
const LEAST_PROBE = 2;
/** Where probes crowd, they are thinned out so that the state between them still shows. */
const PROBE_GAP = 5;

const hatchings = new Map<string, CanvasPattern | string>();

function hatching(pen: CanvasRenderingContext2D, colour: string): CanvasPattern | string {
  const key = `${colour} ${devicePixelRatio}`;
  const known = hatchings.get(key);
  if (known) return known;
  const size = Math.round(TILE * devicePixelRatio);
  const tile = new OffscreenCanvas(size, size);
  const tilePen = tile.getContext("2d");
  if (!tilePen) return colour;
  Object.assign(tilePen, { strokeStyle: colour, lineWidth: size / 4 });
  for (const shift of [-size, 0, size]) {
    tilePen.moveTo(shift - size, 2 * size);
    tilePen.lineTo(shift + 2 * size, -size);
  }
  tilePen.stroke();
  const pattern = pen.createPattern(tile, "repeat");
  pattern?.setTransform(new DOMMatrix().scale(1 / devicePixelRatio));
  hatchings.set(key, pattern ?? colour);
  return pattern ?? colour;
}

/** Each look has its own height or texture as well as its own colour. `y` is the middle of the lane. */
export function drawLook(plot: Plot, look: Look, x: number, width: number, y: number): void {
  const { pen, palette } = plot;
  const bar = (style: string | CanvasPattern, height: number, alpha = 1, offset = 0) =>
    paint(plot, style, alpha).fillRect(x, y + offset - Math.floor(height / 2), width, height);
  switch (look) {
    case "absent":
      return;
    case "unknown":
      paint(plot, palette.muted, 0.8);
      for (let dot = x + 1; dot < x + width; dot += DOT_GAP) pen.fillRect(dot, y - 1, 2, 2);
      return;
    case "unbound":
      return bar(palette.muted, 1, 0.55);
    case "probing":
      return bar(palette.probing, 16);
    case "deferred-pending":
      bar(palette.pending, 10, 0.2);
      return bar(hatching(pen, palette.pending), 10);
    case "deferred-active":
      bar(palette.active, 10, 0.16);
      bar(palette.active, 1, 1, -5);
      return bar(palette.active, 1, 1, 4);
    case "bound":
      return bar(palette.bound, 6, 0.8);
    case "working":
      return bar(palette.bound, 3, 0.8);
    case "failed":
      return bar(palette.failed, 2);
  }
}

export function drawCross(plot: Plot, x: number, y: number): void {
  const cross = new Path2D(`M${x - 4} ${y - 4}l8 8m0 -8l-8 8`);
  plot.pen.lineCap = "round";
  for (const [colour, lineWidth] of [
    [plot.palette.card, 6],
    [plot.palette.failed, 2.25],
  ] as const)
    Object.assign(paint(plot, colour), { lineWidth }).stroke(cross);
}

/** The work is bounded by the pixels in view, however many changes a lane has. */
export function drawLane(plot: Plot, lane: Lane, y: number, length: number): void {
  const { scale } = plot;
  const { changes } = lane;
  const clamp = (x: number) => Math.round(Math.max(-20, Math.min(x, scale.width + 20)));
  const endOf = (index: number) => clamp(scale.x(changes[index + 1]?.seq ?? length + 1));
  const probes: [x: number, width: number][] = [];
  const crosses: number[] = [];
  const noteProbe = (x: number, end: number) => {
    const last = probes.at(-1);
    if (last && x <= last[0] + last[1] && end - x >= 1) last[1] = Math.max(last[1], end - last[0]);
    else if (!last || x >= last[0] + PROBE_GAP || end - x >= LEAST_PROBE)
      probes.push([x, Math.max(LEAST_PROBE, end - x)]);
  };
  let previous = -1;
  const draw = (index: number, start: number) => {
    const look = changes[index]?.look ?? "absent";
    const [x, end] = [clamp(start), endOf(index)];
    // A change that was stepped over for being within a pixel is, or lies next to, a probe.
    if (previous >= 0 && index > previous + 1 && changes[index - 1]?.look === "probing") noteProbe(x, x);
    previous = index;
    if (look === "probing") noteProbe(x, end);
    else drawLook(plot, look, x, Math.max(1, end - x), y);
    if (look === "failed") crosses.push(x + 7);
  };
  const indexAt = (seq: number) => changeIndexAt(lane, seq);
  forSpaced(plot, indexAt, (index) => changes[index]?.seq, 1, draw);
  for (const [x, width] of probes) drawLook(plot, "probing", x, width, y);
  for (const x of crosses) drawCross(plot, Math.min(x, scale.width - 6), y);
}

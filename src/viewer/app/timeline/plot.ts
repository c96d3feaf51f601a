import type { Axis } from "../../model/axis.js";
import type { Span } from "../../model/zoom.js";
import { currentPalette, type Palette } from "./palette.js";

/** Keeps the first and the last event clear of the edges. */
const INSET = 8;

/** A span of an axis across `width` pixels. */
export class Scale {
  readonly pixelsPerUnit: number;

  constructor(
    readonly axis: Axis,
    readonly width: number,
    readonly span: Span = axis.whole,
  ) {
    this.pixelsPerUnit = Math.max(1, width - 2 * INSET) / (span.to - span.from);
  }

  xOfPlace(place: number): number {
    return INSET + (place - this.span.from) * this.pixelsPerUnit;
  }

  placeAt(x: number): number {
    return this.span.from + (x - INSET) / this.pixelsPerUnit;
  }

  x(seq: number): number {
    return this.xOfPlace(this.axis.placeOf(seq));
  }

  /** With a fraction: the event there is the whole part. */
  seqAt(x: number): number {
    return this.axis.seqAt(this.placeAt(x));
  }
}

/** A cleared canvas to draw on, in CSS pixels. */
export interface Plot {
  readonly pen: CanvasRenderingContext2D;
  readonly palette: Palette;
  readonly scale: Scale;
  readonly height: number;
}

export function plotOn(canvas: HTMLCanvasElement, scale: Scale, height: number): Plot {
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  const [columns, rows] = [Math.round(scale.width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== columns || canvas.height !== rows)
    Object.assign(canvas, { width: columns, height: rows });
  Object.assign(canvas.style, { width: `${scale.width}px`, height: `${height}px` });
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  const palette = currentPalette();
  pen.font = palette.font;
  return { pen, palette, scale, height };
}

export function paint({ pen }: Plot, style: string | CanvasPattern, alpha = 1): CanvasRenderingContext2D {
  pen.fillStyle = style;
  pen.strokeStyle = style;
  pen.globalAlpha = alpha;
  return pen;
}

/** All that a drawing depends on besides its subject. */
export const plotKey = ({ axis, span, width }: Scale): unknown[] => [
  axis.kind,
  span.from,
  span.to,
  width,
  currentPalette(),
  devicePixelRatio,
];

/**
 * Calls `draw` for the events in view, leaving out each that would come within `gap` pixels of the one
 * before.
 */
export function forSpaced(
  { scale }: Plot,
  indexAt: (seq: number) => number,
  seqOf: (index: number) => number | undefined,
  gap: number,
  draw: (index: number, x: number) => void,
): void {
  for (let index = Math.max(0, indexAt(scale.seqAt(0))); ; ) {
    const seq = seqOf(index);
    if (seq === undefined || scale.x(seq) > scale.width) return;
    draw(index, scale.x(seq));
    index = Math.max(index + 1, indexAt(scale.seqAt(scale.x(seq) + gap)));
  }
}

/** A part of an axis. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

function placed(from: number, size: number, whole: Span): Span {
  const start = Math.max(whole.from, Math.min(from, whole.to - size));
  return { from: start, to: start + size };
}

/** Magnified by `factor`, with `around` staying where it is. Undefined when all is in view. */
export function zoomed(
  { from, to }: Span,
  factor: number,
  around: number,
  { whole, finest }: { readonly whole: Span; readonly finest: number },
): Span | undefined {
  const size = Math.max(finest, (to - from) / factor);
  if (size >= whole.to - whole.from) return undefined;
  return placed(around - ((around - from) * size) / (to - from), size, whole);
}

export const panned = ({ from, to }: Span, by: number, whole: Span): Span =>
  placed(from + by, to - from, whole);

/** Moved, if need be, so that `place` is in view. */
export function showing(span: Span, place: number, whole: Span): Span {
  const size = span.to - span.from;
  return place >= span.from && place <= span.to ? span : placed(place - size / 2, size, whole);
}

/** Round numbers for an axis: at most `most` of them, and at least `least` apart. */
export function ticksOf({ from, to }: Span, most: number, least = 1): number[] {
  const rough = Math.max(least, (to - from) / Math.max(1, most));
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * ([1, 2, 5].find((each) => each * magnitude >= rough) ?? 10);
  const ticks: number[] = [];
  for (let count = Math.max(1, Math.ceil(from / step)); count * step < to; count++) ticks.push(count * step);
  return ticks;
}

import type { History } from "./history.js";
import { indexUpTo } from "./search.js";
import type { Span } from "./zoom.js";

export const AXES = { event: "By event", time: "By time" } as const;

export type AxisKind = keyof typeof AXES;

/** Where events lie along the timeline. Event `seq` lasts from `seq` to `seq + 1`, and 0 is the start. */
export interface Axis {
  readonly kind: AxisKind;
  readonly whole: Span;
  /** The least that zooming leaves in view. */
  readonly finest: number;
  placeOf(seq: number): number;
  /** The event there is the whole part. */
  seqAt(place: number): number;
}

const FEWEST_EVENTS = 12;
/** In milliseconds. A kernel stamps its lines to the microsecond. */
const LEAST_TIME = 0.02;
/** The share of the time axis that shows how things were left. */
const AFTERWARDS = 0.05;

export const eventAxis = ({ length }: Pick<History, "length">): Axis => ({
  kind: "event",
  whole: { from: 0, to: length + 1 },
  finest: FEWEST_EVENTS,
  placeOf: (seq) => seq,
  seqAt: (place) => place,
});

/** In milliseconds. An event is an instant, and what it did lasts until the next. */
export function timeAxis({ times }: History): Axis {
  const [from = 0, last = 0] = [times[0], times.at(-1)];
  const to = last + (last - from) * AFTERWARDS;
  return {
    kind: "time",
    whole: { from, to },
    finest: LEAST_TIME,
    placeOf: (seq) => times[Math.floor(seq)] ?? to,
    seqAt: (place) => Math.max(0, indexUpTo(times, place) + 0.5),
  };
}

/** A real kernel's time is in seconds, as its log has it. `step` is the difference that has to show. */
export function timeInWords(ms: number, isObserved: boolean, step = 0.001): string {
  const [unit, scale] = isObserved ? ["s", 1000] : ["ms", 1];
  const digits = Math.max(0, -Math.floor(Math.log10(step / scale) + 1e-9));
  const text = (ms / scale).toFixed(digits);
  return `${isObserved ? text : Number(text)} ${unit}`;
}

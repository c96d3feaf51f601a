import { type Attempt, isAboutProbe, resultOf, spanOf } from "./attempt.js";
import type { Moment } from "./moments.js";

/** One moment of a boot. `time` is in microseconds and never falls; `fact` is the line that proves it. */
export type Step = { readonly time: number; readonly fact: Moment } & (
  | { readonly kind: "line" }
  | { readonly kind: "start" | "result" | "end"; readonly attempt: Attempt }
);

/** The index of the first of `clock`'s times that is later than `time`. */
function firstAfter(clock: readonly number[], time: number): number {
  let [low, high] = [0, clock.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((clock[middle] ?? 0) > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Those whose result is known, and a probe that the log ends in the middle of. */
function showable(facts: readonly Moment[], attempts: readonly Attempt[]): Attempt[] {
  const lastLines = new Map(facts.flatMap((fact) => (isAboutProbe(fact) ? [[fact.device, fact]] : [])));
  const isUnderWay = ({ device, first, verdict }: Attempt) =>
    first.kind === "probing" && !verdict && lastLines.get(device) === first;
  return attempts.filter((attempt) => resultOf(attempt) !== undefined || isUnderWay(attempt));
}

/**
 * Puts a boot in order. Lines keep the order in which they were printed, and each start that no line
 * announces goes where its duration puts it, though never before the device's previous line: early clocks are
 * coarse.
 */
export function stepsOf(facts: readonly Moment[], all: readonly Attempt[]): Step[] {
  let now = 0;
  const clock = facts.map(({ time }) => (now = Math.max(now, time ?? 0)));
  const attempts = showable(facts, all);
  const [byFirst, byVerdict, byLast] = (["first", "verdict", "last"] as const).map(
    (line) => new Map(attempts.map((attempt) => [attempt[line], attempt])),
  );

  const starts: Step[][] = facts.map(() => []);
  const previousLine = new Map<string, number>();
  for (const [index, fact] of facts.entries()) {
    const attempt = byFirst?.get(fact);
    if (attempt) {
      const previous = previousLine.get(attempt.device) ?? -1;
      const measured = fact.kind === "probing" ? undefined : spanOf(attempt)?.start;
      const latest = clock[index] ?? 0;
      const time = Math.min(latest, Math.max(measured ?? latest, clock[previous] ?? 0));
      const proof = measured === undefined ? fact : (attempt.returned ?? fact);
      starts[Math.min(index, firstAfter(clock, time))]?.push({ kind: "start", attempt, time, fact: proof });
    }
    if (isAboutProbe(fact)) previousLine.set(fact.device, index);
  }

  return facts.flatMap((fact, index): Step[] => {
    const time = clock[index] ?? 0;
    const [decided, ended] = [byVerdict?.get(fact), byLast?.get(fact)];
    return [
      // Of two that start together, the one that ends later is the outer.
      ...(starts[index] ?? []).reverse().sort((a, b) => a.time - b.time),
      ...(decided ? [{ kind: "result", attempt: decided, time, fact } as const] : []),
      { kind: "line", time, fact },
      ...(ended?.verdict ? [{ kind: "end", attempt: ended, time, fact } as const] : []),
    ];
  });
}

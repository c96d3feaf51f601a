import { type Attempt, isDeferral, spanOf } from "./attempt.js";

export interface DeviceWaste {
  readonly device: string;
  readonly attempts: number;
  readonly usecs: number;
}

/** The time that went into attempts that deferred. */
export interface Waste {
  readonly attempts: number;
  readonly usecs: number;
  /**
   * False if lines have no kernel timestamps, so that nesting cannot be seen and `usecs` is an upper bound.
   */
  readonly exact: boolean;
  /** The costliest first. They add up to the whole. */
  readonly devices: readonly DeviceWaste[];
}

/** Gives each moment to the attempt that began last, so that nested and overlapping ones count it once. */
function shareOut(attempts: readonly Attempt[], charge: (device: string, usecs: number) => void): void {
  const spans = attempts
    .flatMap((attempt) => {
      const span = spanOf(attempt);
      return span ? { ...span, device: attempt.device } : [];
    })
    .sort((a, b) => a.start - b.start || b.end - a.end);
  const open: typeof spans = [];
  let now = 0;
  const advanceTo = (time: number) => {
    for (let top = open.at(-1); top && now < time; top = open.at(-1)) {
      const until = Math.max(now, Math.min(top.end, time));
      charge(top.device, until - now);
      now = until;
      if (top.end <= now) open.pop();
    }
    now = time;
  };
  for (const span of spans) {
    advanceTo(span.start);
    open.push(span);
  }
  advanceTo(Number.POSITIVE_INFINITY);
}

/** Undefined without `initcall_debug`. */
export function wasteIn(attempts: readonly Attempt[]): Waste | undefined {
  const measured = attempts.filter(({ returned }) => returned);
  if (measured.length === 0) return undefined;
  const deferred = measured.filter(isDeferral);
  const byDevice = new Map(deferred.map(({ device }) => [device, { device, attempts: 0, usecs: 0 }]));
  const charge = (device: string, usecs: number, count = 0) => {
    const entry = byDevice.get(device);
    if (entry) Object.assign(entry, { usecs: entry.usecs + usecs, attempts: entry.attempts + count });
  };
  for (const attempt of deferred)
    charge(attempt.device, spanOf(attempt) ? 0 : (attempt.returned?.usecs ?? 0), 1);
  shareOut(deferred, charge);
  const devices = [...byDevice.values()].sort((a, b) => b.usecs - a.usecs);
  return {
    attempts: deferred.length,
    usecs: devices.reduce((sum, { usecs }) => sum + usecs, 0),
    exact: deferred.every(spanOf),
    devices,
  };
}

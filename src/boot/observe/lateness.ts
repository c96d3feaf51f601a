import { type Attempt, isDeferral, type Span, spanOf } from "./attempt.js";
import type { Relations } from "./relations.js";

/** Far beyond any real board's, and it keeps the report of an absurd log in proportion to that log. */
const LONGEST_CHAIN = 64;

/** A device that was deferred and then bound. Times are microseconds by the kernel's clock. */
export interface LateDevice {
  readonly device: string;
  readonly readyAt: number;
  /** From the start of its first deferred attempt to `readyAt`. */
  readonly usecs: number;
  readonly deferrals: number;
  /** The supplier that came last, what that one came behind, and so on. Empty if no input names one. */
  readonly behind: readonly string[];
  /** It, or the last of `behind`, gave up on a supplier at the timeout. */
  readonly timedOut: boolean;
}

/** A device's attempts up to its first bind. */
interface Career {
  readonly deferrals: Span[];
  readonly named: Set<string>;
  success?: Span;
  timedOut?: boolean | undefined;
}

function careersOf(attempts: readonly Attempt[], relations: Relations): Map<string, Career> {
  const careers = new Map<string, Career>();
  for (const attempt of attempts) {
    const span = spanOf(attempt);
    const career = careers.get(attempt.device) ?? { deferrals: [], named: new Set<string>() };
    if (!span || career.success) continue;
    careers.set(attempt.device, career);
    const awaited = relations.awaitedIn(attempt.reason);
    if (awaited !== undefined) career.named.add(awaited);
    if (isDeferral(attempt)) career.deferrals.push(span);
    if (attempt.outcome === "bound") Object.assign(career, { success: span, timedOut: attempt.timedOut });
  }
  return careers;
}

/**
 * The last supplier to come after the device's last deferral. One that never deferred came with its parent.
 */
function heldBy(device: string, careers: ReadonlyMap<string, Career>, relations: Relations) {
  const { deferrals = [], named = [], success, timedOut } = careers.get(device) ?? {};
  const { suppliers = [], parent } = relations.of(device);
  const deferral = deferrals.at(-1);
  if (!success || timedOut) return undefined;
  if (!deferral) {
    const around = parent === undefined ? undefined : careers.get(parent)?.success;
    return around && around.start <= success.start && success.start <= around.end ? parent : undefined;
  }
  // A supplier serves from some point of its probe on, so that probe need only have begun.
  const inTime = [...named, ...suppliers].flatMap((name) => {
    const span = careers.get(name)?.success;
    return span && span.end > deferral.start && span.start < success.start ? { name, ...span } : [];
  });
  return inTime.sort((a, b) => a.end - b.end).at(-1)?.name;
}

/** The longest wait first. */
export function lateDevices(attempts: readonly Attempt[], relations: Relations): LateDevice[] {
  const careers = careersOf(attempts, relations);
  const holders = new Map([...careers.keys()].map((device) => [device, heldBy(device, careers, relations)]));
  const late = [...careers].flatMap(([device, { deferrals, success }]): LateDevice[] => {
    const [first] = deferrals;
    if (!first || !success) return [];
    const chain = [device];
    for (let at = holders.get(device); at !== undefined && !chain.includes(at); at = holders.get(at))
      if (chain.push(at) > LONGEST_CHAIN) break;
    return [
      {
        device,
        readyAt: success.end,
        usecs: Math.max(0, success.end - first.start),
        deferrals: deferrals.length,
        behind: chain.slice(1),
        timedOut: careers.get(chain.at(-1) ?? device)?.timedOut === true,
      },
    ];
  });
  return late.sort((a, b) => b.usecs - a.usecs);
}

import { cite } from "../cite.js";
import { buildIn } from "../fix.js";
import { labelOf, type Scene } from "../scene.js";
import type { Wait } from "../waits/wait.js";
import type { Fault } from "./fault.js";

/** That it came too late: with its first line after the timeout, and with no line that tells when. */
const LATE = { seen: 0.9, untimed: 0.05 };

/** The one fault of a supplier that works: its consumer had given up on it by then. */
export function tooLate(scene: Scene, { waiter, on: subject }: Wait): Fault | undefined {
  const { gaveUp, state } = waiter.sighting ?? {};
  const { driverRan, since } = subject.sighting ?? {};
  const first = driverRan ?? since ?? (subject.device && scene.reading.atWork.get(subject.device));
  if (!gaveUp || state === "deferred" || !first || first.order < gaveUp.order) return undefined;
  // These show that it is bound now, and not since when.
  const isTimed = first.kind !== "sysfs" && first.kind !== "sync-state-pending";
  const match = scene.driverOf(subject);
  const seconds = isTimed && first.time !== undefined ? 30 * Math.ceil(first.time / 30e6 + 0.5) : 60;
  const { fix, advice } = buildIn(scene, match);
  return {
    subject,
    chance: isTimed ? LATE.seen : LATE.untimed,
    verdict: () => ({
      kind: "too-late",
      summary: `${labelOf(subject)} came up after its consumers had given up on it`,
      isProven: false,
      evidence: [cite(first)],
      fix,
      advice: [`${advice}, or boot with deferred_probe_timeout=${seconds}`],
    }),
  };
}

import type { Moment } from "../../observe/moments.js";
import { cite } from "../cite.js";
import { buildIn } from "../fix.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import type { Fault } from "./fault.js";
import { loadedAt } from "./missing-driver.js";

/** That it came too late: with its first line after the timeout, and with no line that tells when. */
const LATE = { seen: 0.9, untimed: 0.05 };

/** The first line that shows it, or its driver, to be there. One that complains has a fault of its own. */
function firstSignOf(scene: Scene, subject: Subject, works: boolean): Moment | undefined {
  const { sighting, device } = subject;
  const match = scene.driverOf(subject);
  const loaded = match && !sighting?.lastComplaint ? loadedAt(scene, match) : undefined;
  if (!works) return loaded;
  return sighting?.driverRan ?? sighting?.since ?? (device && scene.reading.atWork.get(device)) ?? loaded;
}

/** The fault of a supplier that works, or whose module is loaded by now: a device below it had given up before. */
export function tooLate(scene: Scene, waiter: Subject, subject: Subject, works: boolean): Fault | undefined {
  const { gaveUp, state } = waiter.sighting ?? {};
  if (!gaveUp || state === "deferred") return undefined;
  const first = firstSignOf(scene, subject, works);
  if (!first || first.order < gaveUp.order) return undefined;
  // These show that it is there now, and not since when.
  const isTimed = !/^(?:sysfs|sync-state-pending|has-driver|has-module)$/.test(first.kind);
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

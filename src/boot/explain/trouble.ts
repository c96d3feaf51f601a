import type { Sighting } from "../observe/sightings.js";
import type { Scene } from "./scene.js";

const REFUSES =
  /\bE(?:NODEV|NXIO)\b|(?<!\w)-(?:6|19)\b|^probe failed|(?:chip|device|sensor) not (?:found|detected|present)|(?:chip|device|product).?id\b/i;

/** Whether a driver's last line has the marks of a probe that ended there. */
export const refuses = ({ lastComplaint: last }: Sighting): boolean =>
  last?.kind === "device-message" && REFUSES.test(last.message);

/** Whether a probe of whose end the core says nothing has probably failed. In a few lines, any complaint counts. */
export function isRefusal({ isExcerpt, reading }: Scene, sighting: Sighting): boolean {
  const last = sighting.state === "seen" ? sighting.lastComplaint : undefined;
  if (!last) return false;
  if (last.kind === "start-failed") return isExcerpt;
  if (last.kind === "firmware-failed" && !last.driver) return false;
  // Each retry of a probe complains again, even if its driver does not print the error.
  const standsOut = isExcerpt || (!reading.isWhole && !!reading.missingRoot && !!last.repeated);
  return refuses(sighting) || (standsOut && reading.stuck.length + reading.uncertain.length === 0);
}

/** Whether the input shows a device to have deferred or failed. */
export const showsTrouble = (scene: Scene, sighting: Sighting | undefined): boolean =>
  !!sighting && (!!sighting.verdict || /failed|hung/.test(sighting.state) || isRefusal(scene, sighting));

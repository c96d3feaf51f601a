import { EPROBE_DEFER } from "../../linux/kernel-log/rule.js";
import { classOf } from "../observe/device-class.js";
import { componentDeferredIn } from "../observe/names.js";
import type { Sighting } from "../observe/sightings.js";
import { isOfTheCore } from "../observe/tone.js";
import type { Scene, Subject } from "./scene.js";

const REFUSES =
  /\bE(?:NODEV|NXIO)\b|(?<!\w)-(?:6|19)\b|^probe failed|(?:chip|device|sensor) not (?:found|detected|present)|(?:chip|device|product).?id\b/i;

/** Whether a driver's last line has the marks of a probe that ended there. */
export const refuses = ({ lastComplaint: last }: Sighting): boolean =>
  last?.kind === "device-message" && REFUSES.test(last.message);

/** The component for which a deferred master last failed to bind. */
export const componentHolding = ({ state, messages }: Sighting): string | undefined =>
  state === "deferred" ? componentDeferredIn(messages.findLast(componentDeferredIn)) : undefined;

/** What a driver at work may say again and again. */
const OF_HARDWARE = /time[d ]*out|\bn?ack\b|arbitration|busy|link|(?<![\w.])-\d/i;

/** Even where a deferral has no line, each retry prints the probe's own again. The last may have succeeded. */
export function retriesOf({ reading, listing }: Scene, { name, driver, facts, state }: Sighting): number {
  if (listing !== "none" || !/^(?:seen|working)$/.test(state)) return 0;
  const last = facts.findLast((each) => each.kind !== "device-message" || !isOfTheCore(each.message));
  if (last?.kind !== "device-message" || OF_HARDWARE.test(last.message)) return 0;
  // A card that answers after a host's last retry may be its own.
  if (classOf(name, driver) === "mmc" && (reading.all("mmc-card").at(-1)?.order ?? 0) > last.order) return 0;
  const runs = facts.filter(({ text }) => text === last.text);
  return runs.filter(({ line }, i) => line - (runs[i - 1]?.line ?? line) > 1).length;
}

/** Whether a probe of whose end the core says nothing has probably failed. In a few lines, any complaint counts. */
export function isRefusal(scene: Scene, sighting: Sighting): boolean {
  const { isExcerpt, reading } = scene;
  const last = sighting.state === "seen" ? sighting.lastComplaint : undefined;
  if (!last) return false;
  if (last.kind === "start-failed") return isExcerpt;
  if (last.kind === "firmware-failed" && !last.driver) return false;
  // Each retry of a probe complains again, even if its driver does not print the error.
  const standsOut =
    isExcerpt || (!reading.isWhole && (reading.missingRoot ? last.repeated : retriesOf(scene, sighting) > 1));
  return refuses(sighting) || (standsOut && reading.stuck.length + reading.uncertain.length === 0);
}

/** Whether the input shows a device to have deferred or failed. */
export const showsTrouble = (scene: Scene, sighting: Sighting | undefined): boolean =>
  !!sighting && (!!sighting.verdict || /failed|hung/.test(sighting.state) || isRefusal(scene, sighting));

/** The pin controllers that have answered a request for a GPIO with a deferral. */
export function deferringPins(scene: Scene): Set<Subject> {
  const refusals = scene.reading.all("pin-refused").filter(({ error }) => error === EPROBE_DEFER);
  return new Set(refusals.map(({ controller }) => scene.named(controller)));
}

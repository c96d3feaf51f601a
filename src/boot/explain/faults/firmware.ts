import { cite, lastWords } from "../cite.js";
import { labelOf } from "../scene.js";
import type { ShownFault } from "./fault.js";

/** Many drivers try several files, or do without, and say nothing more. */
const LAST_WORD = 0.5;
const ENOENT = -2;

export const missingFirmware: ShownFault = (scene, subject) => {
  const { sighting, device } = subject;
  const at = sighting?.facts.findLast(({ kind }) => kind === "firmware-failed");
  if (!sighting || at?.kind !== "firmware-failed" || sighting.gaveUp) return undefined;
  const { state, error, lastComplaint, since } = sighting;
  // A coprocessor's driver binds without its firmware, and only what runs on it is missing.
  const isCoprocessor = !!device?.firmware || at.driver === undefined;
  const hasFailed = state === "failed" && (error === at.error || error === ENOENT || lastComplaint === at);
  const isLastWord = state !== "failed" && state !== "deferred" && !!lastComplaint;
  const isUp = scene.reading.moments.some(
    (each) => each.order > at.order && each.text.includes(`${sighting.name} is now up`),
  );
  if (!hasFailed && !(isCoprocessor ? !isUp && state !== "failed" : isLastWord)) return undefined;
  return {
    subject,
    chance: hasFailed || isCoprocessor ? 1 : LAST_WORD,
    verdict: () => ({
      kind: "firmware-missing",
      summary: `${labelOf(subject)} lacks its firmware, ${at.firmware}`,
      isProven: hasFailed && since !== undefined && error === at.error,
      evidence: [cite(at), ...(hasFailed ? lastWords(sighting) : [])],
      advice: [
        `install /lib/firmware/${at.firmware}; if the driver is built in or in the initramfs, the file must be there too`,
      ],
    }),
  };
};

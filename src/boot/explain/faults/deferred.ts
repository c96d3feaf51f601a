import type { BoardLink } from "../../../linux/board/board.js";
import { lastWords } from "../cite.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import { bearing, pointsAt, wordsOf } from "../waits/words.js";
import { bystanderNote } from "./bystanders.js";
import type { Fault, SilentFault } from "./fault.js";
import { sourceLine } from "./source-line.js";

/** That a device waits for something that no link shows. Words of its own, that pass no error up, make it likelier. */
const UNSEEN = { usually: 0.001, inOwnWords: 0.003, gaveUp: 0.0003 };
const PASSES_UP = /fail|error|unable|cannot|can't|could ?n[o']t/i;
/** An AMBA device also defers when its ID cannot be read. */
const NO_ID = 0.1;
/** In a whole boot that went on, a device that deferred has most likely bound since, unless it kept deferring. */
const RECOVERED = { once: 0.1, retried: 0.008 };

/** A driver that asks for something is no root, unless the tree shows nothing else that could be. */
function whenItCounts(
  scene: Scene,
  subject: Subject,
  hasWords: boolean,
  isOwnWords: boolean,
): Fault["counts"] {
  const { device, sighting, name = "" } = subject;
  const isStuck = sighting?.verdict === "stuck";
  if (!device)
    return bystanderNote(name) || (isOwnWords && isStuck) ? "always" : hasWords ? "if-named" : undefined;
  if (!hasWords) return scene.evidence.sysfs || scene.reading.showsEveryProbe ? "if-named" : undefined;
  // What it asked for works now, so it may well have bound since.
  const hasCome = (link: BoardLink) =>
    pointsAt(bearing(wordsOf(sighting), link)) && scene.ofOwner(link.supplier).sighting;
  return !isStuck && scene.linksOf(subject).some(hasCome) ? undefined : "always";
}

/** The last resort for a device that waits: its driver wants something that the input does not show. */
export const deferredByDriver: SilentFault = ({ scene }, subject): Fault | undefined => {
  const { sighting, device } = subject;
  if (!sighting || (sighting.state !== "deferred" && !sighting.gaveUp)) return undefined;
  const { state, reason, driver, driverRan, since, verdict } = sighting;
  const lastResort = { subject, isLastResort: true };
  if (state !== "deferred") {
    const hint = "it gave up on a supplier that the kernel does not name, usually a power domain or an IOMMU";
    return { ...lastResort, chance: UNSEEN.gaveUp, hint };
  }
  const wanted = wordsOf(sighting).asked.join(" or ").replace("endpoint", "bridge or other endpoint");
  const hinted = wanted && { hint: `the input does not show which ${wanted} its driver waits for` };
  if (verdict === "uncertain" && scene.reading.isWhole)
    return { ...lastResort, ...hinted, chance: RECOVERED[since?.repeated ? "retried" : "once"] };
  if ((device?.bus === "amba" || since?.text.startsWith("amba ")) && !driverRan) {
    const hint =
      "an AMBA device defers until its ID can be read: check its clock and power, and that it is there";
    return { ...lastResort, chance: NO_ID, key: "amba", hint };
  }

  const words = reason.kind === "driver" ? reason.message : reason.kind === "component" ? reason.text : "";
  const isOwnWords = words !== "" && !wanted && !PASSES_UP.test(words);
  const whose = driver ? `its driver, ${driver}` : "its own driver";
  return {
    ...lastResort,
    chance: isOwnWords ? UNSEEN.inOwnWords : UNSEEN.usually,
    // One driver's habit, or one missing supplier, accounts for all its devices.
    key: words ? `${!device} ${reason.text}` : `${scene.familyOf(subject)} defers`,
    ...hinted,
    counts: whenItCounts(scene, subject, words !== "", isOwnWords),
    verdict: () => ({
      kind: "driver-deferred",
      summary: `${labelOf(subject)} is deferred by ${whose}${words && `: ${words}`}`,
      // Whatever the driver wants may have a fault of its own, further up.
      isProven: false,
      evidence: [...lastWords(sighting), ...sourceLine(scene, subject)],
      reasoning: [
        device
          ? "no supplier in the tree explains it"
          : `the input does not say which ${wanted || "supplier"} it needs`,
      ],
      advice: [
        `find ${words ? `"${words}"` : "-EPROBE_DEFER"} in the driver's source: the call before it asks for what is missing`,
      ],
    }),
  };
};

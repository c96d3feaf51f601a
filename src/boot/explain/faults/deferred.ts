import { lastWords } from "../cite.js";
import { labelOf } from "../scene.js";
import { wordsOf } from "../waits/words.js";
import { bystanderNote } from "./bystanders.js";
import type { Fault, SilentFault } from "./fault.js";
import { sourceLine } from "./source-line.js";

/** That a device waits for something that no link shows, by what it has said. */
const UNSEEN = { silent: 0.001, ofResource: 0.001, ofOther: 0.003, gaveUp: 0.0003 };
/** An AMBA device also defers when its ID cannot be read. */
const NO_ID = 0.1;
/** In a whole boot that went on, a device that deferred has most likely bound since, unless it kept deferring. */
const RECOVERED = { once: 0.1, retried: 0.008 };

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
  if (verdict === "uncertain" && scene.reading.isWhole)
    return { ...lastResort, chance: RECOVERED[since?.repeated ? "retried" : "once"] };
  if ((device?.bus === "amba" || since?.text.startsWith("amba ")) && !driverRan) {
    const hint =
      "an AMBA device defers until its ID can be read: check its clock and power, and that it is there";
    return { ...lastResort, chance: NO_ID, key: "amba", hint };
  }

  const words = reason.kind === "driver" ? reason.message : reason.kind === "component" ? reason.text : "";
  const [resource] = wordsOf(sighting).resources;
  const lacks = `its driver asks for ${/^[aeiou]|^I/.test(resource ?? "") ? "an" : "a"} ${resource}, and the input does not show whose`;
  const bystander = !device && bystanderNote(sighting.name);
  const isShown = words || (device && (scene.evidence.sysfs || scene.reading.showsEveryProbe));
  const whose = driver ? `its driver, ${driver}` : "its own driver";
  return {
    ...lastResort,
    chance: !words ? UNSEEN.silent : resource ? UNSEEN.ofResource : UNSEEN.ofOther,
    // One driver's habit, or one missing supplier, accounts for all its devices.
    key: words ? `${!device} ${reason.text}` : `${scene.familyOf(subject)} defers`,
    ...(resource && { hint: lacks }),
    // A driver that asks for something is no root, unless the tree shows nothing else that could be.
    counts:
      bystander || (words && (device || (!resource && verdict === "stuck")))
        ? "always"
        : isShown
          ? "if-named"
          : undefined,
    verdict: () => ({
      kind: "driver-deferred",
      summary: `${labelOf(subject)} is deferred by ${whose}${words && `: ${words}`}`,
      // Whatever the driver wants may have a fault of its own, further up.
      isProven: false,
      evidence: [...lastWords(sighting), ...sourceLine(scene, subject)],
      reasoning: [
        device
          ? "no supplier in the tree explains it"
          : `the input does not say which ${resource ?? "supplier"} it needs`,
      ],
      advice: [
        `find ${words ? `"${words}"` : "-EPROBE_DEFER"} in the driver's source: the call before it asks for what is missing`,
      ],
    }),
  };
};

import { lastWords } from "../cite.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import { bearing, pointsAt, wordsOf } from "../waits/words.js";
import { bystanderNote } from "./bystanders.js";
import type { Fault, SilentFault } from "./fault.js";
import { sourceLine } from "./source-line.js";

/**
 * That a device waits for something that no link shows. Words of its own, that pass no error up, make it likelier,
 * as does having no node in the tree, and words that point at a supplier in doubt less likely.
 */
const UNSEEN = { usually: 0.001, inOwnWords: 0.003, despiteLink: 0.0001, gaveUp: 0.0003 };
const PASSES_UP = /fail|\berr|unable|cannot|can't|could ?n[o']t/i;
/** An AMBA device also defers when its ID cannot be read: if all that this takes works, and if that is in doubt. */
const NO_ID = { alone: 0.1, besideSupplier: 0.003 };
/** In a whole boot that went on, a device that deferred has most likely bound since, unless it kept deferring. */
const RECOVERED = { once: 0.1, retried: 0.008 };

/** The suppliers in the tree of what its driver asks for. */
function askedOf(scene: Scene, subject: Subject): Subject[] {
  const words = wordsOf(subject.sighting);
  const links = scene.linksOf(subject).filter((link) => words.text && pointsAt(bearing(words, link)));
  return links.map(({ supplier }) => scene.ofOwner(supplier));
}

/** A driver that lacks something is no root, unless the tree shows nothing else that could be. */
function whenItCounts(scene: Scene, subject: Subject, words: string): Fault["counts"] {
  const { device, sighting, name = "" } = subject;
  const isStuck = sighting?.verdict === "stuck";
  const asks = wordsOf(sighting).asked.length > 0;
  const passesUp = PASSES_UP.test(words);
  if (!device && bystanderNote(name)) return "always";
  if (!words)
    return device && (scene.evidence.sysfs || scene.reading.showsEveryProbe) ? "if-named" : undefined;
  // Its lookup failed, and only a tree could say of what.
  if (!device && asks && passesUp) return undefined;
  if (!device) return isStuck && !asks && !passesUp ? "always" : "if-named";
  // What it asked for works now, so unless it is stuck it has probably bound since.
  if (askedOf(scene, subject).length > 0) return isStuck ? "always" : undefined;
  return passesUp || (asks && !isStuck) ? "if-named" : "always";
}

/** The last resort for a component whose `bind()` defers. */
export const deferredAsComponent: SilentFault = ({ scene }, subject) =>
  subject.isComponent
    ? {
        subject,
        isLastResort: true,
        chance: UNSEEN.usually,
        counts: "if-named",
        verdict: () => ({
          kind: "driver-deferred",
          summary: `${labelOf(subject)} defers each time that its master binds it`,
          isProven: false,
          evidence: [...lastWords(subject.sighting), ...sourceLine(scene, subject)],
          reasoning: ["it is bound itself, so it is on no list"],
          advice: [
            "find -EPROBE_DEFER in its driver's bind function: the call before it asks for what is missing",
          ],
        }),
      }
    : undefined;

/** The last resort for a device that waits: its driver wants something that the input does not show. */
export const deferredByDriver: SilentFault = ({ scene, life }, subject): Fault | undefined => {
  const { sighting, device } = subject;
  if (!sighting || (sighting.state !== "deferred" && !sighting.gaveUp)) return undefined;
  const { state, reason, driver, driverRan, since, verdict } = sighting;
  if (state !== "deferred") {
    const hint = "it gave up on a supplier that the kernel does not name, usually a power domain or an IOMMU";
    return { subject, isLastResort: true, chance: UNSEEN.gaveUp, hint };
  }

  if (verdict === "uncertain" && scene.reading.isWhole)
    return { subject, isLastResort: true, chance: RECOVERED[since?.repeated ? "retried" : "once"] };
  // All that it ever said it lacked has come.
  if (verdict === "uncertain" && !sighting.reasonAt && sighting.facts.at(-1)?.kind === "waiting")
    return { subject, isLastResort: true, chance: RECOVERED.once };
  const isAmba = device?.bus === "amba" || since?.text.startsWith("amba ");
  if (isAmba && !driverRan && !device?.node.properties.has("arm,primecell-periphid")) {
    const hint =
      "an AMBA device defers until its ID can be read: check its clock and power, and that it is there";
    const isInDoubt = scene
      .linksOf(subject)
      .some(({ holdsMatch, supplier }) => holdsMatch && life.healthOf(scene.ofOwner(supplier)) !== "works");
    const chance = NO_ID[isInDoubt ? "besideSupplier" : "alone"];
    return { subject, isLastResort: true, chance, key: "amba", hint };
  }

  const words = reason.kind === "driver" ? reason.message : reason.kind === "component" ? reason.text : "";
  const wanted = wordsOf(sighting).asked.join(" or ").replace("endpoint", "bridge or other endpoint");
  const isOwnWords = words !== "" && !wanted && !PASSES_UP.test(words);
  const hasSuspect = askedOf(scene, subject).some(
    (each) => life.healthOf(each) !== "works" || (!each.sighting && each.device?.needsDriver),
  );
  const whose = driver ? `its driver, ${driver}` : "its own driver";
  return {
    subject,
    isLastResort: true,
    chance:
      UNSEEN[hasSuspect ? "despiteLink" : isOwnWords || (!device && scene.board) ? "inOwnWords" : "usually"],
    // One driver's habit, or one missing supplier, accounts for all its devices.
    key: words ? `${!device} ${reason.text}` : `${scene.familyOf(subject)} defers`,
    counts: hasSuspect ? undefined : whenItCounts(scene, subject, words),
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

import type { BoardLink } from "../../../linux/board/board.js";
import { compatibles } from "../../../linux/devicetree/properties.js";
import { cite, lastWords } from "../cite.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import { refuses } from "../trouble.js";
import { bearing, pointsAt, wordsOf } from "../waits/words.js";
import { errorAdvice, errorInWords, heldPin } from "./errors.js";
import type { ShownFault, SilentFault } from "./fault.js";
import { sourceLine } from "./source-line.js";

/** A failure is its own root, unless its words point at a supplier that does not work either. */
const OWN_FAILURE = 0.5;
/** The same where it may only stand for a deferral, so that a silent supplier is about as likely. */
const HIDES_DEFERRAL = 0.005;
/** That a driver's last complaint was the end of its probe: with the marks of a refusal, without, and asking for a supplier. */
const LAST_COMPLAINT = { refuses: 0.8, other: 0.1, asks: 0.005 };

/** That it is this controller's: if the kernel names it as a supplier, and if not. */
const UNOWNED_CHIP = { named: 0.5, other: 0.1 };
const ENODEV = -19;
const ETIMEDOUT = -110;

const ASKS = /\b(?:get|getting|attach|request|acquire|find|found|obtain|missing|no)\b/;

/** Whether a supplier has failed too. Without a tree, any device that did so first and with the same error may be one. */
function followsFailure(scene: Scene, subject: Subject): boolean {
  const { device, sighting, name } = subject;
  if (device)
    return scene
      .linksOf(subject)
      .some(({ supplier }) => scene.ofOwner(supplier).sighting?.state === "failed");
  const first = scene.reading.all("probe-failed").find(({ error }) => error === sighting?.error);
  return !!first && first.device !== name;
}

/** Whether its error or its words leave room for a supplier to be at fault. */
function mayLieFurtherUp(scene: Scene, subject: Subject): boolean {
  const { sighting, device } = subject;
  const links = scene.linksOf(subject);
  // The line in which it gave up on a power domain may be left out.
  const mayHaveGivenUp =
    !scene.trustsSilence && (!device || links.some(({ failsAtTimeout }) => failsAtTimeout));
  return (
    (sighting?.error === ETIMEDOUT && mayHaveGivenUp) ||
    followsFailure(scene, subject) ||
    asksForSupplier(scene, subject)
  );
}

function asksForSupplier(scene: Scene, subject: Subject): boolean {
  const words = wordsOf(subject.sighting);
  if (!ASKS.test(words.text)) return false;
  if (!subject.device) return words.resources.length > 0;
  return scene.linksOf(subject).some((link) => pointsAt(bearing(words, link)));
}

/** Some drivers turn a missing supplier into -ENODEV. Whoever quotes only that line has no other complaint. */
function mayHideDeferral(scene: Scene, subject: Subject): boolean {
  const { sighting, device } = subject;
  const isNoDevice =
    sighting?.error === ENODEV || /\bENODEV\b|-19\b/.test(sighting?.lastComplaint?.text ?? "");
  return !!device && !scene.reading.isWhole && isNoDevice && asksForSupplier(scene, subject);
}

export const failedProbe: ShownFault = (scene, subject) => {
  const { sighting, node, device } = subject;
  // `simple-pm-bus` turns down every bus that has a more specific compatible, which says nothing of its driver.
  const isBus = device?.hasBusFallback || (node && compatibles(node).includes("simple-bus"));
  if (sighting?.state !== "failed" && (sighting?.state !== "rejected" || isBus)) return undefined;
  if (sighting.gaveUp) return undefined;
  const pin = heldPin(scene, sighting);
  return {
    subject,
    chance: mayHideDeferral(scene, subject) ? HIDES_DEFERRAL : OWN_FAILURE,
    verdict: () => ({
      kind: "probe-failed",
      summary: `the probe of ${labelOf(subject)} failed: ${errorInWords(scene, sighting)}`,
      isProven: !mayLieFurtherUp(scene, subject),
      evidence: [...(pin ? [cite(pin)] : []), ...lastWords(sighting), ...sourceLine(scene, subject)],
      advice: [errorAdvice(scene, subject, sighting)],
    }),
  };
};

/** A GPIO chip has failed under a label that is no device's, and this is a controller that nothing shows to work. */
export const unownedChip: SilentFault = ({ scene, namings }, subject) => {
  const at = scene.reading.all("gpiochip-failed").find(({ chip }) => !scene.reading.devices.has(chip));
  const parts = at && !subject.sighting && subject.node ? [subject.node, ...subject.node.children] : [];
  if (!at || !parts.some(({ properties }) => properties.has("gpio-controller"))) return undefined;
  return {
    subject,
    chance: UNOWNED_CHIP[namings(subject).length > 0 ? "named" : "other"],
    verdict: () => ({
      kind: "probe-failed",
      summary: `the probe of ${labelOf(subject)} failed: its GPIO chip was not registered`,
      isProven: false,
      evidence: [cite(at)],
      reasoning: [`the line has only the chip's label, ${at.chip}`],
      advice: ["look in the lines before it for what gpiolib refused"],
    }),
  };
};

/** The parameter with which a graphics driver takes a device after all. Its hint runs over several lines. */
function forceProbeIn(text: string, driver: string | undefined): string | undefined {
  const id = /graphics device (\w+) is not \w+ supported/.exec(text)?.[1];
  return /\b\w+\.force_probe=\w+/.exec(text)?.[0] ?? (id && driver && `${driver}.force_probe=${id}`);
}

/** A probe that returns -ENODEV or -ENXIO leaves no line of the core's, and often one of its driver's. */
export const quietRefusal: SilentFault = ({ scene, life, support }, subject) => {
  const { sighting, device } = subject;
  const last = sighting?.lastComplaint;
  if (!last) return undefined;
  const hasEnded = last.kind === "start-failed" || (refuses(sighting) && !mayHideDeferral(scene, subject));
  const speaksOfLost = (link: BoardLink) =>
    life.healthOf(scene.ofOwner(link.supplier)) === "down" && pointsAt(bearing(wordsOf(sighting), link));
  const mayWait =
    subject.isRetried || asksForSupplier(scene, subject) || scene.linksOf(subject).some(speaksOfLost);
  const guess = LAST_COMPLAINT[device && mayWait ? "asks" : "other"];
  const bypass = forceProbeIn(last.text, sighting.driver);
  return {
    subject,
    chance: hasEnded || bypass ? LAST_COMPLAINT.refuses : guess * Math.min(1, support(subject)),
    verdict: () => ({
      kind: "probe-failed",
      summary:
        last.kind === "start-failed"
          ? `${labelOf(subject)} did not start`
          : `a driver matched ${labelOf(subject)} and turned it down`,
      isProven: false,
      evidence: [...lastWords(sighting), ...sourceLine(scene, subject)],
      reasoning: [
        last.kind === "start-failed"
          ? "it may be bound, but it serves nobody until it has started"
          : "its last line is a complaint, and the kernel prints nothing when a probe returns -ENODEV or -ENXIO",
      ],
      advice:
        last.kind === "start-failed"
          ? ["look in the lines before it for the step that failed"]
          : [
              bypass
                ? `boot with ${bypass}, or use a newer kernel`
                : "check that the hardware is there and answers, and is the part that its driver expects",
              "boot with initcall_debug to see what the probe returns",
            ],
    }),
  };
};

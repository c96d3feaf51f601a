import type { BoardDevice, BoardLink } from "../../../linux/board/board.js";
import { memoised } from "../../../linux/devicetree/per-node.js";
import { groupBy } from "../../group-by.js";
import type { Life } from "../life.js";
import type { Scene, Subject } from "../scene.js";
import { deferringPins } from "../trouble.js";
import { outcomeOf } from "../waits/holding.js";
import { bearing, pointsAt, wordsOf } from "../waits/words.js";

/** The factor for each device that a fault would have stopped, and how many of them count at most. */
const WITNESSES = {
  /** It works. */
  works: [0.1, 3],
  /** Its driver has spoken, which it may do before it asks. */
  spoke: [0.5, 3],
  /** It would be on the list, unless it has no driver either. */
  unlisted: [0.6, 30],
  /** The same, where the input has only some rows of the list. */
  unquoted: [0.83, 8],
  /** The same, where the input has only a row or two, or none. */
  unheard: [0.88, 8],
  /** It is the console, without which there would be more to report, or nothing. */
  console: [0.05, 1],
  /** It would show whether a power controller lacks only some domains, and another fault keeps it from trying. */
  untested: [0.01, 1],
  /** It gave up on a supplier, and went on. */
  gaveUp: [4, 3],
  /** Its last line is a complaint about that very thing. */
  complains: [4, 3],
  /** Its probe has run again and again. */
  retried: [4, 3],
  /** It is a chip that would not exist, and most chips have a line in a whole log. */
  silentChip: [3, 4],
} as const;
/** Its driver has a line in the baseline, and none here. */
const FELL_SILENT = { whole: 40, excerpt: 2 };

/** It was not there when a device asked for its interrupts, which also happens in healthy boots. */
const NO_IRQ_DOMAIN = 8;

type Witness = keyof typeof WITNESSES;

/** How much the devices that a missing driver would stop speak for it or against it, beside the stuck ones. */
export function supportIn(scene: Scene, life: Life): (subject: Subject) => number {
  const { board, baseline, reading } = scene;
  const devices = board?.devices ?? [];
  const hadNoDomain = new Set(reading.all("no-irq-domain").map(({ node }) => node));
  const deferring = deferringPins(scene);
  let families: Map<string, BoardDevice[]> | undefined;

  function witnessOf(link: BoardLink, isFirm: boolean): Witness | undefined {
    const { consumer, supplier, failsAtTimeout } = link;
    const subject = scene.ofDevice(consumer);
    const { sighting } = subject;
    const awaited = sighting?.reason.kind === "supplier" && scene.named(sighting.reason.device);
    const isHeldElsewhere = awaited && !awaited.sighting?.verdict && awaited !== scene.ofOwner(supplier);
    if (isHeldElsewhere && failsAtTimeout && scene.trustsSilence) return "untested";
    if (sighting?.gaveUp && !sighting.verdict) return isFirm ? undefined : "gaveUp";
    if (sighting?.lastComplaint && !sighting.verdict && pointsAt(bearing(wordsOf(sighting), link)))
      return "complains";
    if (link.resource === "regulator" && deferring.has(subject)) return "complains";
    if (!isFirm || !consumer.needsDriver) return undefined;
    if (subject.isRetried && !subject.isInTrouble) return "retried";
    const health = life.healthOf(subject);
    const mayWaitYet =
      scene.listing === "none" && !reading.isWhole && sighting?.since?.kind === "device-message";
    if (health === "works") return mayWaitYet ? "spoke" : "works";
    if (health === "down" || sighting || consumer.populated !== "boot") return undefined;
    if (scene.driverOf(subject)?.status === "not-built") return undefined;
    // A few lines of deferral may be of a supplier that came a moment later, and then stopped nothing.
    if (scene.isExcerpt && reading.stuck.length === 0) return undefined;
    if (consumer === board?.console) return "console";
    return scene.listing === "whole" ? "unlisted" : reading.stuck.length > 2 ? "unquoted" : "unheard";
  }

  function weigh(roots: readonly BoardDevice[]): number {
    const isRoot = new Set(roots);
    const lost = new Set(roots);
    const witnesses = new Map<BoardDevice, Witness | undefined>();
    for (const device of lost) for (const child of scene.childrenOf(device)) lost.add(child);
    for (const link of [...lost].flatMap(({ node }) => board?.linksTo(node) ?? [])) {
      const isFirm = outcomeOf(scene, link) !== "goes-on";
      const counts = !lost.has(link.consumer) && (isFirm || link.driverWaits === "until-timeout");
      if (counts) witnesses.set(link.consumer, witnesses.get(link.consumer) ?? witnessOf(link, isFirm));
    }
    const chips = [...lost].filter((each) => /^(?:i2c|spi)$/.test(each.bus) && !isRoot.has(each));
    if (scene.trustsSilence && chips.length > 1) for (const chip of chips) witnesses.set(chip, "silentChip");
    return [...groupBy(witnesses.values(), (each) => each)].reduce((product, [witness, { length }]) => {
      const [factor, most] = witness ? WITNESSES[witness] : [1, 0];
      return product * factor ** Math.min(length, most);
    }, 1);
  }

  const ofFamily = memoised((family: string) => {
    families ??= groupBy(devices, (device) => scene.familyOf(scene.ofDevice(device)));
    return weigh(families.get(family) ?? []);
  });

  return memoised((subject) => {
    const { device } = subject.chip ?? subject;
    const spokeOnce = !subject.sighting?.driverRan && baseline?.devices.get(subject.name ?? "")?.driverRan;
    const change = !spokeOnce ? 1 : scene.trustsSilence ? FELL_SILENT.whole : FELL_SILENT.excerpt;
    if (!device) return change;
    const factor =
      change * (hadNoDomain.has(device.node.name) || hadNoDomain.has(device.node.path) ? NO_IRQ_DOMAIN : 1);
    const isAlone = subject.chip || life.hasDriver(subject) || scene.driverOf(subject)?.status === "built-in";
    return factor * (isAlone ? weigh([device]) : ofFamily(scene.familyOf(subject)));
  });
}

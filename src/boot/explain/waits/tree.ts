import type { BoardLink } from "../../../linux/board/board.js";
import { comesLate } from "../../../linux/board/coprocessor.js";
import { isAwaited } from "../../../linux/board/device.js";
import type { Scene, Subject } from "../scene.js";
import { functionFor, layoutOf } from "./chip-function.js";
import { holding } from "./holding.js";
import { mistakeIn } from "./mistakes.js";
import type { Wait, WaitSource } from "./wait.js";
import { type Bearing, bearing, bearingsOn, pointsAt, wordsOf } from "./words.js";

/** The chance of a driver's words, if the link is what holds it. */
const WORDS: Record<Bearing, number> = { names: 1, fits: 1, touches: 0.3, silent: 0.2, other: 0.002 };
/** They name another entry of the same kind. */
const NAMES_ANOTHER = 0.01;
/** They are not its reason, so they may be about something that it did without. */
const STRAY_WORDS = 0.1;
/** That fw_devlink is off, where the input has no command line. */
const LINKS_ARE_OFF = 0.1;

/** The link to a part of a device outlasts the timeout, so the core would give that part as the reason. */
const wouldBeNamed = (
  { reading }: Scene,
  { sighting }: Subject,
  { enforced, bestEffort, supplier, target }: BoardLink,
) =>
  enforced &&
  !bestEffort &&
  supplier.kind === "device" &&
  target !== supplier.node &&
  !comesLate(supplier.device) &&
  !!sighting?.passedLinks &&
  reading.isFrom(6, 8) &&
  reading.commandLine === undefined;

/** Weighs each link by what the waiter's driver has said. */
function linkWaits(scene: Scene, waiter: Subject, links: readonly BoardLink[]): Wait[] {
  const { reading } = scene;
  const { sighting } = waiter;
  const words = wordsOf(sighting);
  const bearings = bearingsOn(words, links);
  const namesOne = bearings.includes("names");

  return links.flatMap((link, i): Wait[] => {
    const says = bearings[i] ?? "silent";
    const on = scene.ofOwner(link.supplier);
    const mistake =
      sighting?.verdict && says !== "other" && !on.isInTrouble ? mistakeIn(scene, link) : undefined;
    if (mistake) {
      const wrong = link.target === link.supplier.node ? on : scene.at(link.target.path);
      return [{ waiter, on: wrong, hold: "loose", fit: 1, link, through: link.property, mistake }];
    }
    // Early code can be left out or fail too, but only a plain word from one of the two points there.
    const hasFailedEarly = !isAwaited(link.supplier) && on.sighting?.state === "failed";
    if (!isAwaited(link.supplier) && !hasFailedEarly && !pointsAt(says) && !sighting?.gaveUp) return [];
    const held = hasFailedEarly ? { hold: "loose" as const, fit: 1 } : holding(scene, waiter, link, says);
    if (!held?.fit) return [];
    const said = namesOne && says !== "names" ? Math.min(NAMES_ANOTHER, WORDS[says]) : WORDS[says];
    const isWeighed = words.text !== "" && (sighting?.state === "deferred" || waiter.isRetried);
    const unheld = !pointsAt(says) && wouldBeNamed(scene, waiter, link) ? LINKS_ARE_OFF : 1;
    const fit = unheld * held.fit * (!isWeighed ? 1 : words.isReason ? said : Math.max(said, STRAY_WORDS));
    const isSure = held.hold === "firm" && ((words.isReason && said === 1) || !!scene.evidence.sysfs);
    const wasDropped =
      link.enforced &&
      link.target === link.supplier.node &&
      !comesLate(on.device) &&
      (reading.linksEnforced ? sighting?.passedLinks : sighting?.gaveUp);
    const through = link.property;
    return [
      {
        waiter,
        on,
        hold: held.hold,
        fit,
        link,
        through,
        isSure: isSure && scene.trustsTree,
        wasDropped: !!wasDropped,
      },
    ];
  });
}

/** The board's links, which are also what a simulated boot waits for, and the functions of chips behind them. */
export const treeWaits: WaitSource = (scene) => (waiter) =>
  linkWaits(scene, waiter, scene.linksOf(waiter)).flatMap((wait) => {
    const { link, mistake } = wait;
    const on = link && !mistake && (functionFor(scene, wait.on, link.resource) ?? layoutOf(scene, link));
    return on ? [wait, { ...wait, on, wasDropped: false }] : wait;
  });

/** The links of other devices, for one that does their work. The factors are for what it asks for, and the rest. */
export function borrowedWaits(
  scene: Scene,
  waiter: Subject,
  links: readonly BoardLink[],
  factors: { readonly asked: number; readonly silent: number },
): Wait[] {
  const words = wordsOf(waiter.sighting);
  return linkWaits(scene, waiter, links).map((wait) => ({
    ...wait,
    hold: "loose",
    fit:
      wait.fit * factors[words.text && wait.link && pointsAt(bearing(words, wait.link)) ? "asked" : "silent"],
    isSure: false,
    wasDropped: false,
  }));
}

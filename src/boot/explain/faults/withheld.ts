import { labelOf, type Scene } from "../scene.js";
import type { Wait } from "../waits/wait.js";
import { bearing, pointsAt, wordsOf } from "../waits/words.js";
import type { Fault } from "./fault.js";
import { stateOf } from "./missing-driver.js";

const WITHHELD = 0.001;

/**
 * A driver's reason says that it did not get something from a supplier that has no line of its own. That outranks
 * what the devices around suggest of the supplier, which may be bound and still lack that one thing. `usual` is the
 * fault that it would otherwise have.
 */
export function withheld(
  scene: Scene,
  { waiter, on: subject, link }: Wait,
  usual: Fault | undefined,
): Fault | undefined {
  const words = wordsOf(waiter.sighting);
  const isAsked = link && !link.through && words.isReason && pointsAt(bearing(words, link));
  if (!isAsked || subject.sighting || !subject.device?.needsDriver || (usual && usual.chance >= WITHHELD))
    return undefined;
  return {
    subject,
    chance: WITHHELD,
    key: usual?.key,
    verdict: () => ({
      kind: "unbound",
      summary: `${labelOf(subject)} has not provided the ${link.resource} that is asked of it`,
      isProven: false,
      fix: usual?.verdict?.([]).fix ?? null,
      evidence: stateOf(scene, subject),
      reasoning: ["other devices need it too and do not complain, so it may be bound and lack only this"],
      advice: [
        `if it is bound, check that its driver registers what ${link.property} of ${link.from.path} refers to`,
      ],
    }),
  };
}

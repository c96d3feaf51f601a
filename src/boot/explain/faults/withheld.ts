import { labelOf, type Scene } from "../scene.js";
import { functionFor } from "../waits/chip-function.js";
import type { Wait } from "../waits/wait.js";
import { bearing, pointsAt, wordsOf } from "../waits/words.js";
import type { Fault } from "./fault.js";
import { stateOf } from "./missing-driver.js";

const WITHHELD = 0.001;
/** The same, where the supplier has lines of its own and none of them complains. */
const DESPITE_LINES = 0.0004;

/** A supplier is not cleared of a driver's reason by a silence, nor by lines from before the driver was stuck. */
function isAskedInVain({ waiter: { sighting }, on, link }: Wait): boolean {
  const words = wordsOf(sighting);
  const cameUp = on.sighting?.since?.order ?? Number.POSITIVE_INFINITY;
  const stillAsks = !on.sighting || (sighting?.verdict === "stuck" && cameUp < (sighting.since?.order ?? 0));
  return !!link && !link.through && stillAsks && words.isReason && pointsAt(bearing(words, link));
}

/** It was at work in good time, and still its consumer failed for want of it. */
const wasAwaitedInVain = ({ waiter: { sighting }, on }: Wait): boolean =>
  !!sighting?.gaveUp && sighting.state === "failed" && on.sighting?.state === "working";

/**
 * A supplier may be bound, or seem to be by the devices around it, and still lack the one thing that is asked of it.
 * `usual` is the fault that it would otherwise have.
 */
export function withheld(scene: Scene, wait: Wait, usual: Fault | undefined): Fault | undefined {
  const { on: subject, link } = wait;
  if (!link || !subject.device?.needsDriver || (usual && usual.chance >= WITHHELD)) return undefined;
  if (!isAskedInVain(wait) && !wasAwaitedInVain(wait)) return undefined;
  // What a function of it provides is that function's to lack.
  if (functionFor(scene, subject, link.resource)) return undefined;
  return {
    subject,
    chance: subject.sighting && !wasAwaitedInVain(wait) ? DESPITE_LINES : WITHHELD,
    key: usual?.key,
    verdict: () => ({
      kind: "unbound",
      summary: `${labelOf(subject)} has not provided the ${link.resource} that is asked of it`,
      isProven: false,
      fix: usual?.verdict?.([]).fix ?? null,
      evidence: stateOf(scene, subject),
      reasoning: ["the rest of the boot suggests that it is bound, so it may lack only this"],
      advice: [
        `if it is bound, check that its driver registers what ${link.property} of ${link.from.path} refers to`,
      ],
    }),
  };
}

import { lastWords } from "./cite.js";
import type { Verdict } from "./faults/fault.js";
import { labelOf, type Subject } from "./scene.js";

/** The member that its driver deferred, or else any. */
export const rootOfRing = (members: readonly Subject[]): Subject | undefined =>
  members.find(({ sighting }) => sighting?.verdict && sighting.passedLinks) ?? members[0];

export function cycleVerdict(root: Subject, members: readonly Subject[], isProven: boolean): Verdict {
  const others = members.filter(
    (member) => member !== root && (member.sighting || member.device?.populated === "boot"),
  );
  const company = others.length === 1 ? others.map(labelOf).join() : `${others.length} other devices`;
  return {
    kind: "cycle",
    summary:
      others.length > 0
        ? `${labelOf(root)} and ${company} wait for each other`
        : `${labelOf(root)} waits for what it provides itself`,
    isProven,
    evidence: [root, ...others].flatMap(({ sighting }) => lastWords(sighting).slice(-1)),
    advice: [
      root.sighting?.passedLinks
        ? `break the ring: have the driver of ${labelOf(root)} register what it provides before it asks for what it needs, or drop one reference`
        : "break the ring: drop one reference, or mark one supplier with post-init-providers",
    ],
  };
}

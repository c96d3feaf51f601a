import { cite } from "../cite.js";
import { labelOf, type Subject } from "../scene.js";
import type { Fault, Grounds } from "./fault.js";

/** Less than a driver's own unseen wait, so it takes more than one kind of device that waits for the same supplier. */
const STOPPED = 0.0003;
const LAST_LINES = 2;
const SHOWS_ITS_END = /^(?:in-service|has-driver|class-device|usb-host|sync-state)/;

/** Only its driver's own words suggest that it works, and a probe prints those before it ends. */
export const hasOnlySpoken = ({ sighting }: Subject): boolean =>
  sighting?.state === "working" &&
  sighting.since?.kind === "device-message" &&
  !sighting.facts.some(({ kind }) => SHOWS_ITS_END.test(kind));

/** The fault of a supplier that seemed to come up, for a device that has been stuck since. */
export function stoppedShort(
  { support }: Grounds,
  { sighting }: Subject,
  subject: Subject,
): Fault | undefined {
  const lines = subject.sighting?.facts.slice(-LAST_LINES) ?? [];
  const isStuckSince =
    sighting?.verdict === "stuck" && (lines.at(-1)?.order ?? 0) < (sighting.since?.order ?? 0);
  if (!isStuckSince || !hasOnlySpoken(subject)) return undefined;
  return {
    subject,
    chance: STOPPED * Math.min(1, support(subject)),
    verdict: () => ({
      kind: "probe-failed",
      summary: `the probe of ${labelOf(subject)} began, and seems not to have succeeded`,
      isProven: false,
      evidence: lines.map(cite),
      reasoning: ["the kernel prints nothing when a probe returns -ENODEV or -ENXIO"],
      advice: [
        "read its last line for what it lacked",
        "boot with initcall_debug to see what the probe returns",
      ],
    }),
  };
}

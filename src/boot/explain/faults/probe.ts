import { compatibles } from "../../../linux/devicetree/properties.js";
import type { Crash } from "../../observe/crashes.js";
import type { Sighting } from "../../observe/sightings.js";
import { cite, lastWords } from "../cite.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import { plain } from "../waits/words.js";
import { errorAdvice, errorInWords, heldPin } from "./errors.js";
import type { Fault, ShownFault, SilentFault } from "./fault.js";
import { sourceLine } from "./source-line.js";

/** A failure is its own root, unless its words point at a supplier that does not work either. */
const OWN_FAILURE = 0.5;
/** That a driver's last complaint was the end of its probe: with the marks of a refusal, and without. */
const LAST_COMPLAINT = { refuses: 0.8, other: 0.1 };

const REFUSES =
  /\bE(?:NODEV|NXIO)\b|(?<!\w)-(?:6|19)\b|^probe failed|(?:chip|device|sensor) not (?:found|detected|present)|(?:chip|device|product).?id\b/i;

/** Whether a driver's last line has the marks of a probe that ended there. */
export function isRefusal({ state, lastComplaint: last }: Sighting): boolean {
  return state === "seen" && last?.kind === "device-message" && REFUSES.test(last.message);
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
    chance: OWN_FAILURE,
    verdict: () => ({
      kind: "probe-failed",
      summary: `the probe of ${labelOf(subject)} failed: ${errorInWords(scene, sighting)}`,
      isProven: true,
      evidence: [...(pin ? [cite(pin)] : []), ...lastWords(sighting), ...sourceLine(scene, subject)],
      advice: [errorAdvice(scene, subject, sighting)],
    }),
  };
};

/** `acme_clk_probe [clk_acme]` is the probe of the driver in that module, or of the one with those words. */
function isProbeOf(scene: Scene, subject: Subject, { probe }: Crash): boolean {
  const match = probe && scene.driverOf(subject);
  if (!probe) return false;
  if (match && probe.module) return match.module === probe.module;
  const sorted = (name: string) => plain(name).split(" ").sort().join();
  const names = [match?.driver.name, match?.module, ...(subject.node ? compatibles(subject.node) : [])];
  return names.some((name) => name && sorted(name) === sorted(probe.symbol.replace(/_probe.*/, "")));
}

export const hungProbe: ShownFault = (scene, subject): Fault | undefined => {
  const { sighting, name } = subject;
  const isHung = sighting?.state === "hung";
  if (sighting && !isHung && sighting.state !== "seen" && sighting.state !== "unbound") return undefined;
  const crash = scene.reading.crashes.find((each) =>
    each.device ? each.device === name : isProbeOf(scene, subject, each),
  );
  if (!isHung && !crash) return undefined;
  const frame = crash?.probe ?? crash?.frames[0];
  return {
    subject,
    chance: isHung ? 1 : OWN_FAILURE,
    verdict: () => ({
      kind: "probe-hung",
      summary: `the probe of ${labelOf(subject)} ${crash?.at.cause === "oops" ? "crashed" : "has not returned"}`,
      isProven: isHung && !!crash && !!scene.sysfsOf(subject),
      evidence: [crash?.at, frame, sighting?.since].flatMap((each) => (each ? cite(each) : [])),
      advice: [
        frame
          ? `find the line of ${frame.symbol} with scripts/decode_stacktrace.sh`
          : "see where it waits with `echo w > /proc/sysrq-trigger; dmesg`",
      ],
    }),
  };
};

/** A probe that returns -ENODEV or -ENXIO leaves no line of the core's, and often one of its driver's. */
export const quietRefusal: SilentFault = ({ scene }, subject) => {
  const { sighting } = subject;
  if (!sighting?.lastComplaint) return undefined;
  return {
    subject,
    chance: isRefusal({ ...sighting, state: "seen" }) ? LAST_COMPLAINT.refuses : LAST_COMPLAINT.other,
    verdict: () => ({
      kind: "probe-failed",
      summary: `a driver matched ${labelOf(subject)} and turned it down`,
      isProven: false,
      evidence: [...lastWords(sighting), ...sourceLine(scene, subject)],
      reasoning: [
        "its last line is a complaint, and the kernel prints nothing when a probe returns -ENODEV or -ENXIO",
      ],
      advice: [
        "check that the hardware is there and answers, and is the part that its driver expects",
        "boot with initcall_debug to see what the probe returns",
      ],
    }),
  };
};

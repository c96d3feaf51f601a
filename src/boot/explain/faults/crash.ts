import { compatibles } from "../../../linux/devicetree/properties.js";
import type { Crash } from "../../observe/crashes.js";
import { cite } from "../cite.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import { RESOURCES, type Resource } from "../waits/resources.js";
import { plain } from "../waits/words.js";
import type { Fault, ShownFault, SilentFault } from "./fault.js";
import { hasOnlySpoken } from "./stopped-short.js";

/** That the probe in a call trace is this device's, and ended there: after an oops or a hang, and after a warning. */
const [CRASHED, WARNED] = [0.5, 0.1];
/** A crash in a function that is only named after the same class of thing. */
const SAME_CLASS = 0.3;

/** How well a crashed probe function fits a device, from 0 to 1: by its module, its words or its class. */
function fitOf(scene: Scene, subject: Subject, { device, probe }: Crash): number {
  if (device || !probe) return Number(device !== undefined && device === subject.name);
  const { node, name = "" } = subject;
  const match = scene.driverOf(subject);
  if (match && probe.module) return Number(match.module === probe.module);
  const words = plain(probe.symbol.replace(/(?:_i2c|_spi|_platform)?_probe.*/, ""));
  const names = ` ${plain([match?.driver.name, match?.module, ...(node ? compatibles(node) : [])].join(" "))} `;
  if (words.split(" ").every((word) => names.includes(` ${word} `))) return 1;
  const isAlike = ({ called }: Resource) => called?.test(words) && called.test(plain(name));
  return !match && [...RESOURCES.values()].some(isAlike) ? SAME_CLASS : 0;
}

const mayHaveEndedThere = (subject: Subject): boolean =>
  !subject.sighting || /^(?:seen|unbound)$/.test(subject.sighting.state) || hasOnlySpoken(subject);

export const hungProbe: ShownFault = (scene, subject): Fault | undefined => {
  const { sighting } = subject;
  const isHung = sighting?.state === "hung";
  if (!isHung && !mayHaveEndedThere(subject)) return undefined;
  const crash = scene.reading.crashes.find((each) => fitOf(scene, subject, each) > 0);
  if (!isHung && !crash) return undefined;
  const frame = crash?.probe ?? crash?.frames[0];
  return {
    subject,
    standsAlone: isHung,
    chance: isHung || !crash ? 1 : CRASHED * fitOf(scene, subject, crash),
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

/** Most probes go on after a warning. This counts only for a supplier that nothing shows to work. */
export const warnedProbe: SilentFault = ({ scene, support }, subject) => {
  if (subject.sighting?.lastComplaint || !mayHaveEndedThere(subject)) return undefined;
  const trace = scene.reading.warned.find((each) => fitOf(scene, subject, each) === 1);
  if (!trace) return undefined;
  const frames = trace.probe ? [trace.probe] : [];
  return {
    subject,
    chance: WARNED * Math.min(1, support(subject)),
    verdict: () => ({
      kind: "probe-failed",
      summary: `the probe of ${labelOf(subject)} set off a warning, and seems to have failed`,
      isProven: false,
      evidence: [trace.at, ...frames].map(cite),
      advice: [
        "mend what the warning is about",
        `look for ${labelOf(subject)} in the lines after the call trace`,
      ],
    }),
  };
};

import { compatibles } from "../../../linux/devicetree/properties.js";
import type { Match } from "../../../linux/drivers/kernel.js";
import type { Moment } from "../../observe/moments.js";
import { lineOfLack } from "../check.js";
import { cite, compatibleEvidence } from "../cite.js";
import type { Evidence } from "../diagnosis.js";
import { supply } from "../fix.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import type { Wait } from "../waits/wait.js";
import { wordsOf } from "../waits/words.js";
import type { Fault, Grounds, Verdict } from "./fault.js";
import { absenceOf, refusalOf } from "./rarity.js";

/** No guess is ever as good as a fault that the input shows. */
const LIKELIEST = 0.3;

/** What the tree and sysfs say of it, and what it said in a boot that went well. */
export function stateOf(scene: Scene, subject: Subject): Evidence[] {
  const { node, name = "" } = subject;
  const [file, row] = [scene.evidence.sysfs?.file, scene.sysfsOf(subject)];
  const once = scene.baseline?.devices.get(name)?.driverRan;
  return [
    ...(node?.properties.has("compatible") ? [compatibleEvidence(scene, node)] : []),
    ...(file && row ? [{ file, line: row.line, text: `${row.bus} ${row.name} has no driver` }] : []),
    ...[lineOfLack(scene, subject), once].flatMap((each) => (each ? cite(each) : [])),
  ];
}

export const lineOn = (
  { reading }: Scene,
  kind: "module-loaded" | "has-module" | "module-refused",
  { module }: Match,
): Moment | undefined => reading.all(kind).find((each) => each.module === module);

/** The line that shows a driver's module to be loaded. */
export const loadedAt = (scene: Scene, match: Match): Moment | undefined =>
  lineOn(scene, "module-loaded", match) ?? lineOn(scene, "has-module", match);

/** Why it is known that a driver is there for it, if it is. */
function signOfDriver({ scene, life, namings }: Grounds, subject: Subject): string | undefined {
  const { reading } = scene;
  const match = scene.driverOf(subject);
  if (subject.sighting?.driverRan && subject.sighting.state !== "rejected") return "its driver has run";
  if (match?.status === "built-in") return `its driver, ${match.module}, is built in`;
  if (match && (scene.evidence.sysfs?.modules.includes(match.module) || loadedAt(scene, match)))
    return `its driver, ${match.module}, is loaded`;
  if (life.hasDriver(subject)) return "its driver is at work on another device";
  const outlives = ({ waiter: { sighting } }: Wait) =>
    sighting?.reason.kind === "supplier" && reading.timeout && sighting.verdict === "stuck";
  const tells = reading.linksEnforced && !reading.showsEveryProbe && !subject.device?.hasBusFallback;
  if (tells && namings(subject).some(outlives))
    return "the timeout drops the links to a supplier that no driver matches, and these remain";
  return undefined;
}

function refusal({ scene, life }: Grounds, subject: Subject, sign: string): Verdict {
  // In an excerpt it may as well be deferred, or have failed, in a line that was left out.
  const isQuiet = life.healthOf(subject) === "down" && (scene.trustsSilence || !!scene.sysfsOf(subject));
  const label = labelOf(subject);
  const mend = supply(scene, subject);
  return {
    kind: isQuiet ? "probe-failed" : "unbound",
    summary: isQuiet ? `a driver matched ${label} and turned it down` : `${label} is not bound`,
    isProven: false,
    evidence: stateOf(scene, subject),
    reasoning: [sign, "the kernel prints nothing when a probe returns -ENODEV or -ENXIO"],
    fix: sign.startsWith("the timeout") && !isQuiet ? mend.fix : null,
    advice: [
      isQuiet
        ? "check the node against its binding, and that the hardware is there"
        : `look for ${label} in the whole log and in devices_deferred`,
      "boot with initcall_debug to see what the probe returns",
    ],
  };
}

function absence({ scene, life }: Grounds, subject: Subject, waits: readonly Wait[]): Verdict {
  const { reading } = scene;
  const label = labelOf(subject);
  const isDown = life.healthOf(subject) === "down";
  const inSysfs = !!scene.sysfsOf(subject);
  const neverProbed =
    isDown && reading.showsEveryProbe && scene.trustsSilence && !!subject.device?.nameIsCertain;
  const wasDropped = waits.some((wait) => wait.wasDropped);
  const isDriverless = inSysfs || neverProbed || wasDropped;
  const mayHaveFailed = !isDriverless && !scene.trustsSilence;
  const mend = supply(scene, subject);
  const compatible = subject.node && compatibles(subject.node)[0];
  return {
    kind: isDriverless ? "no-driver" : "unbound",
    summary: isDriverless
      ? `no driver is loaded for ${label}`
      : subject.name || compatible
        ? `${label} is not bound`
        : `nothing is bound that provides ${label}`,
    // A driver that may be built in may also have turned it down, which sysfs does not show.
    isProven: neverProbed || (inSysfs && (wasDropped || scene.driverOf(subject)?.status !== "unknown")),
    evidence: [...stateOf(scene, subject), ...mend.evidence],
    reasoning: [
      neverProbed && !inSysfs && "the log has a line for every probe, and none that binds this device",
      !isDown && "no line shows it at work, and it fits better than any other supplier",
      scene.baseline?.devices.get(label)?.driverRan &&
        "its driver speaks in the baseline, and not in this boot",
    ].filter((note) => typeof note === "string"),
    fix: mend.fix,
    advice: [
      ...mend.advice,
      mayHaveFailed &&
        `if its driver is there, look for ${subject.name ?? "its errors"} in the whole log: its probe may have failed`,
      waits.some(({ waiter }) => wordsOf(waiter.sighting).wants?.kind === "gpio-chip") &&
        `a lookup table asks for the label ${label}: if the chip is there, see whether gpiodetect calls it that`,
    ].filter((each) => typeof each === "string"),
  };
}

/** The usual fault of a silent supplier: it has no driver, or one that turned it down without a word. */
export function missingDriver(grounds: Grounds, subject: Subject): Fault {
  const { scene, support, namings } = grounds;
  const sign = signOfDriver(grounds, subject);
  const usual = sign ? refusalOf(scene, subject, namings(subject).length > 0) : absenceOf(scene, subject);
  const chance = Math.min(LIKELIEST, usual * support(subject));
  if (sign) return { subject, chance, isGuess: true, verdict: () => refusal(grounds, subject, sign) };
  return {
    subject,
    chance,
    isGuess: true,
    key: scene.familyOf(subject),
    verdict: (waits) => absence(grounds, subject, waits),
  };
}

import { compatibles } from "../../../linux/devicetree/properties.js";
import type { Match } from "../../../linux/drivers/kernel.js";
import type { Moment } from "../../observe/moments.js";
import { cite, compatibleEvidence } from "../cite.js";
import type { Evidence } from "../diagnosis.js";
import { supply } from "../fix.js";
import { maySetUpEarly } from "../life.js";
import { misspellingOf } from "../misspelling.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import type { Wait } from "../waits/wait.js";
import type { Fault, Grounds, SilentFault, Verdict } from "./fault.js";
import { absenceOf, refusalOf } from "./rarity.js";

/** A config, a blacklist or a spelling says so, and may be of another kernel. */
const KEPT_OUT = { sure: 0.95, unsure: 0.3 };

/** What the tree and sysfs say of it, and what it said in a boot that went well. */
function stateOf(scene: Scene, subject: Subject): Evidence[] {
  const { node, name = "" } = subject;
  const [file, row] = [scene.evidence.sysfs?.file, scene.sysfsOf(subject)];
  const once = scene.baseline?.devices.get(name)?.driverRan;
  return [
    ...(node?.properties.has("compatible") ? [compatibleEvidence(scene, node)] : []),
    ...(file && row ? [{ file, line: row.line, text: `${row.bus} ${row.name} has no driver` }] : []),
    ...(once ? [cite(once)] : []),
  ];
}

const lineOn = ({ reading }: Scene, kind: "module-loaded" | "module-refused", { module }: Match) =>
  reading.all(kind).find((each) => each.module === module);

interface Obstacle {
  readonly summary: string;
  readonly at?: Moment | undefined;
  readonly advice?: string;
  readonly isProven?: boolean;
}

/** What the input says against a driver ever being there. */
function obstacleTo(scene: Scene, subject: Subject): Obstacle | undefined {
  const { reading } = scene;
  const label = labelOf(subject);
  const match = scene.driverOf(subject);
  if (!match) {
    const slip = misspellingOf(scene, subject);
    const advice = `"${slip?.written}" looks like a slip for "${slip?.meant}"`;
    return slip && { summary: `no driver matches ${label}`, advice };
  }
  const { module, status, driver } = match;
  const whose = `${module}, the driver of ${label},`;
  if (status === "not-built")
    return { summary: `${whose} is not in this kernel`, isProven: scene.trustsCatalogue };
  if (status === "built-in" && reading.parameter("nomodeset") === undefined) return undefined;
  if (status === "blacklisted" || reading.blacklist.has(module)) {
    const advice = `take ${module} off the blacklist, or load it by name with modprobe ${module}`;
    return { summary: `${whose} is blacklisted`, at: reading.blacklist.get(module), advice };
  }
  const modeset = reading.parameter(`${module}.modeset`) === "0" ? `${module}.modeset=0` : "nomodeset";
  if (
    driver.provides.includes("display") &&
    (modeset !== "nomodeset" || reading.parameter(modeset) !== undefined)
  ) {
    const at = reading.all("command-line")[0];
    return { summary: `${whose} is switched off by ${modeset}`, at, advice: `boot without ${modeset}` };
  }
  const at = lineOn(scene, "module-refused", match);
  const advice = `the kernel refused the module ${module}: install what it depends on, or rebuild it for this kernel`;
  return at && { summary: `${whose} could not be loaded`, at, advice };
}

export const keptOut: SilentFault = ({ scene, life, support }, subject) => {
  const obstacle = life.hasDriver(subject) ? undefined : obstacleTo(scene, subject);
  if (!obstacle) return undefined;
  const { summary, at, advice, isProven = false } = obstacle;
  const isSure = (isProven || !!at || !!advice) && !maySetUpEarly(scene, subject);
  return {
    subject,
    key: scene.familyOf(subject),
    chance: isSure ? KEPT_OUT.sure : Math.min(KEPT_OUT.unsure, KEPT_OUT.unsure * support(subject)),
    verdict() {
      const mend = supply(scene, subject);
      return {
        kind: "no-driver",
        summary,
        isProven: (isSure && isProven) || (life.healthOf(subject) === "down" && !!scene.sysfsOf(subject)),
        evidence: [...stateOf(scene, subject), ...mend.evidence, ...(at ? [cite(at)] : [])],
        fix: advice?.startsWith("boot") ? null : mend.fix,
        advice: advice ? [advice] : mend.advice,
      };
    },
  };
};

/** Why it is known that a driver is there for it, if it is. */
function signOfDriver({ scene, life, namings }: Grounds, subject: Subject): string | undefined {
  const { reading } = scene;
  const match = scene.driverOf(subject);
  if (subject.sighting?.driverRan && subject.sighting.state !== "rejected") return "its driver has run";
  if (match?.status === "built-in") return `its driver, ${match.module}, is built in`;
  if (
    match &&
    (scene.evidence.sysfs?.modules.includes(match.module) || lineOn(scene, "module-loaded", match))
  )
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
  const isDriverless = inSysfs || neverProbed || waits.some(({ wasDropped }) => wasDropped);
  const mend = supply(scene, subject);
  const compatible = subject.node && compatibles(subject.node)[0];
  return {
    kind: isDriverless ? "no-driver" : "unbound",
    summary: isDriverless
      ? `no driver is loaded for ${label}`
      : subject.name || compatible
        ? `${label} is not bound`
        : `nothing is bound that provides ${label}`,
    // Sysfs does not show a driver that came and turned it down, unless that is a module that is not loaded.
    isProven: neverProbed || (inSysfs && (scene.driverOf(subject)?.status ?? "module") === "module"),
    evidence: [...stateOf(scene, subject), ...mend.evidence],
    reasoning: [
      neverProbed && !inSysfs && "the log has a line for every probe, and none that binds this device",
      !isDown && "no line shows it at work, and it fits better than any other supplier",
      scene.baseline?.devices.get(label)?.driverRan &&
        "its driver speaks in the baseline, and not in this boot",
    ].filter((note) => typeof note === "string"),
    fix: mend.fix,
    advice: mend.advice,
  };
}

/** The usual fault of a silent supplier: it has no driver, or one that turned it down without a word. */
export function missingDriver(grounds: Grounds, subject: Subject): Fault {
  const { scene, support } = grounds;
  const sign = signOfDriver(grounds, subject);
  const chance = Math.min(KEPT_OUT.unsure, (sign ? refusalOf : absenceOf)(scene, subject) * support(subject));
  if (sign) return { subject, chance, verdict: () => refusal(grounds, subject, sign) };
  return {
    subject,
    chance,
    key: scene.familyOf(subject),
    verdict: (waits) => absence(grounds, subject, waits),
  };
}

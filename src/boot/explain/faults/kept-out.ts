import { compatibles } from "../../../linux/devicetree/properties.js";
import type { Match } from "../../../linux/drivers/kernel.js";
import type { Moment } from "../../observe/moments.js";
import { cite } from "../cite.js";
import type { Fix } from "../diagnosis.js";
import { supply } from "../fix.js";
import { maySetUpEarly } from "../life.js";
import { misspellingOf } from "../misspelling.js";
import { labelOf, type Scene, type Subject } from "../scene.js";
import { barredModuleFor } from "../waits/providers.js";
import { plain } from "../waits/words.js";
import type { ShownFault, SilentFault } from "./fault.js";
import { lineOn, stateOf } from "./missing-driver.js";

/** It is sure, unless the config is of a far kernel or the device may need no driver. */
const CHANCE = { sure: 0.95, unsure: 0.3 };

/** What keeps a driver from ever being there. */
interface Obstacle {
  /** What follows the driver's name in the verdict. */
  readonly fate: string;
  readonly at?: Moment | undefined;
  /** Where that is not to supply the driver. */
  readonly advice?: string;
  /** Where that is not the driver's option. */
  readonly fix?: Fix | null;
}

const blacklisted = ({ reading }: Scene, module: string): Obstacle => ({
  fate: "is blacklisted",
  at: reading.blacklist.get(module),
  advice: `take ${module} off the blacklist`,
  fix: { config: [], module },
});

/** A blacklisted module that the catalogue lacks, and all of whose words are in the device's `compatible`. */
function namesake({ reading }: Scene, { node }: Subject): string | undefined {
  const words = plain(node ? compatibles(node).join(" ") : "").split(" ");
  const isCalledAfter = (parts: string[]) => parts.length > 1 && parts.every((part) => words.includes(part));
  return [...reading.blacklist.keys()].find((module) => isCalledAfter(module.split("_")));
}

const OBSTACLES: readonly ((scene: Scene, match: Match) => Obstacle | false | undefined)[] = [
  (_, { status }) => status === "not-built" && { fate: "is not in this kernel" },
  (scene, { module, status }) =>
    (status === "blacklisted" || (status !== "built-in" && scene.reading.blacklist.has(module))) &&
    blacklisted(scene, module),
  ({ reading: { parameter, all } }, { module, driver }) => {
    const word =
      parameter(`${module}.modeset`) === "0"
        ? `${module}.modeset=0`
        : parameter("nomodeset") !== undefined && "nomodeset";
    const at = all("command-line")[0];
    const isOff = !!word && driver.provides.includes("display");
    return isOff && { fate: `is switched off by ${word}`, at, advice: `boot without ${word}`, fix: null };
  },
  (scene, match) => {
    const at = lineOn(scene, "module-refused", match);
    const advice = `the kernel refused the module ${match.module}: install what it depends on, or rebuild it for this kernel`;
    return at && { fate: "could not be loaded", at, advice };
  },
];

function obstacleTo(
  scene: Scene,
  subject: Subject,
): (Omit<Obstacle, "fate"> & { summary: string }) | undefined {
  const match = scene.driverOf(subject) ?? scene.driverOf(barredModuleFor(scene, subject) ?? subject);
  const label = labelOf(subject);
  const slip = misspellingOf(scene, subject);
  if (slip)
    return {
      summary: `no driver matches ${label}`,
      advice: `"${slip.written}" looks like a slip for "${slip.meant}"`,
    };
  const module = match?.module ?? namesake(scene, subject);
  const [found] = match
    ? OBSTACLES.flatMap((find) => find(scene, match) || [])
    : module
      ? [blacklisted(scene, module)]
      : [];
  const driver = subject.isStandIn ? `the module ${module}` : `${module}, the driver of ${label},`;
  return found && { ...found, summary: `${driver} ${found.fate}` };
}

/** Drivers that only keep a device from the host's own. */
const PLACEHOLDER = /^(?:vfio-\w+|pci-stub|pciback)$/;

/** It is bound, but to a driver that provides nothing. */
export const keptForGuest: ShownFault = (_, subject) => {
  const { driver = "", driverRan } = subject.sighting ?? {};
  if (!driverRan || !PLACEHOLDER.test(driver)) return undefined;
  return {
    subject,
    chance: CHANCE.sure,
    verdict: () => ({
      kind: "no-driver",
      summary: `${driver} keeps ${labelOf(subject)} from its own driver`,
      isProven: false,
      evidence: [cite(driverRan)],
      advice: [`take ${labelOf(subject)} away from ${driver}, or give the guest what waits for it too`],
    }),
  };
};

/** The config, the command line, a line of the log or a spelling says that its driver is not there. */
export const keptOut: SilentFault = ({ scene, life, support }, subject) => {
  // The fix for a chip brings its functions too.
  const isChips = subject.chip && scene.driverOf(subject.chip)?.status === "not-built";
  const obstacle = isChips || life.hasDriver(subject) ? undefined : obstacleTo(scene, subject);
  if (!obstacle) return undefined;
  const { summary, at, advice, fix } = obstacle;
  const isByConfig = advice === undefined;
  const isSure = (!isByConfig || scene.trustsCatalogue) && !maySetUpEarly(scene, subject);
  return {
    subject,
    key: scene.familyOf(subject),
    chance: isSure ? CHANCE.sure : CHANCE.unsure * Math.min(1, support(subject)),
    verdict() {
      const mend = supply(scene, subject);
      return {
        kind: "no-driver",
        summary,
        // Which function a chip has is only a good guess.
        isProven: isSure && !subject.chip && (isByConfig || !!scene.sysfsOf(subject)),
        evidence: [...stateOf(scene, subject), ...mend.evidence, ...(at ? [cite(at)] : [])],
        fix: fix === undefined ? mend.fix : fix,
        advice: advice ? [advice] : mend.advice,
      };
    },
  };
};

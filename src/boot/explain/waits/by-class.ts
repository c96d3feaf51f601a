import { memoised } from "../../../linux/devicetree/per-node.js";
import type { DriverClass } from "../../../linux/drivers/driver.js";
import type { Scene, Subject } from "../scene.js";
import { RESOURCES } from "./resources.js";
import type { Wait, WaitSource } from "./wait.js";
import { bearing, plain, pointsAt, wordsOf } from "./words.js";

/** That the provider in trouble is the very one that the waiter lacks. */
const SAME_CLASS = 0.3;
/** The waiter has not asked for it, so the class is only what its kind of device needs. */
const UNSPOKEN = 0.3;
/** Among more than this, a class tells nothing. */
const MOST_PROVIDERS = 6;

/** What devices of a kind, known by their name or their driver's, mostly wait for. */
const USUAL_NEEDS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/\b(?:sound|card|snd)\b/, ["audio component"]],
  [/cpufreq/, ["regulator", "nvmem cell"]],
  [/backlight/, ["PWM"]],
  [/\bpanel\b/, ["backlight", "regulator"]],
  [/\b(?:usb|dwc3|ehci|ohci|xhci|pcie|sata)\b(?! phy)/, ["PHY"]],
  [/\b(?:mmc|sdhci)\b/, ["regulator", "power sequence"]],
  [/\b(?:leds|keys|pwrseq)\b/, ["GPIO"]],
  [/\bethernet\b/, ["nvmem cell"]],
];
/** Where audio runs on a DSP, its interfaces and its clocks come from there. */
const ON_A_DSP = /lpass|\blpi\b|macro\b|cpu dai name/;

/** These register a clock or a GPIO on the side, which few others use. */
const SIDELINE = {
  of: /codec|ethernet|mmc|pci|usb|serial|display|bridge|camera|spi|i2c|mdio/,
  resources: /clock|GPIO|regulator|interrupt|reset/,
};

const namesOf = ({ name = "", sighting }: Subject) =>
  plain(`${name.replace(/^.*[.:]/, "")} ${sighting?.driver ?? ""}`);

/** Whether a device is of a class that provides a resource. Its node or the catalogue knows, or else its names tell. */
function provides(scene: Scene, subject: Subject, resource: string): boolean {
  if (resource === "audio component" && subject.node) return subject.node.properties.has("#sound-dai-cells");
  const { from = [], called } = RESOURCES.get(resource) ?? {};
  const driver = scene.driverOf(subject)?.driver;
  const functions =
    driver?.functions.flatMap(({ name }) => scene.kernel.catalogue.matching(`platform:${name}`)) ?? [];
  const own: readonly DriverClass[] = driver?.provides ?? [];
  // One that asks for such a thing is no source of it.
  if (
    own.includes("sound-card") ||
    (subject.sighting?.verdict &&
      resource !== "audio component" &&
      wordsOf(subject.sighting).asked.includes(resource))
  )
    return false;
  const isSideline = SIDELINE.resources.test(resource) && own.some((each) => SIDELINE.of.test(each));
  const classes = isSideline ? [] : [...own, ...functions.flatMap((each) => each.provides)];
  return (
    classes.some((each) => from.includes(each)) ||
    ((own.length === 0 || from.length === 0) && !!called?.test(namesOf(subject)))
  );
}

/** Whether it would be news that this device is what another lacks. */
function isInTrouble({ baseline, reading }: Scene, { name = "", sighting }: Subject): boolean {
  if (!sighting?.driverRan && baseline?.devices.get(name)?.driverRan) return true;
  if (!sighting) return false;
  const { state, lastComplaint, driverRan } = sighting;
  const isLate = !!driverRan && !!reading.timeout && driverRan.order > reading.timeout.order;
  return !/bound|working|seen/.test(state) || !!lastComplaint || isLate;
}

/** The numbers of chips in a name, such as `wm8960`. */
const partsIn = (text: string): string[] => plain(text).match(/\b[a-z]+\d{2,}\w*/g) ?? [];

/** The classes of thing that a waiter lacks, and that none of its links could give it. */
function needsOf(scene: Scene, waiter: Subject): { resource: string; fit: number }[] {
  const { sighting } = waiter;
  const { text, ...words } = wordsOf(sighting);
  const names = namesOf(waiter);
  const asked = sighting?.state !== "deferred" ? ["power domain", "IOMMU"] : words.asked;
  const usual = asked.length > 0 ? [] : (USUAL_NEEDS.find(([kind]) => kind.test(names))?.[1] ?? []);
  const needs = [
    ...asked.map((resource) => ({ resource, fit: SAME_CLASS })),
    ...[...usual, ...(ON_A_DSP.test(`${names} ${text}`) ? ["coprocessor"] : [])].map((resource) => ({
      resource,
      // A card waits for nothing else.
      fit: resource === "audio component" ? SAME_CLASS : SAME_CLASS * UNSPOKEN,
    })),
  ];
  if (!waiter.device) return needs;
  // Some cards have their codec's name in their driver, and only the other end in the tree.
  const links = scene.linksOf(waiter);
  const ends = links.filter(({ resource }) => resource === "audio component");
  const hasCodec =
    ends.length > 1 || ends.some(({ property, from }) => /codec/.test(`${property} ${from.name}`));
  const isLinked = links.some((link) => pointsAt(bearing(wordsOf(sighting), link)));
  return needs.filter(({ resource, fit }) =>
    resource === "audio component"
      ? !hasCodec
      : fit === SAME_CLASS && sighting?.state === "deferred" && !isLinked,
  );
}

/** With no link to follow: the devices in trouble that provide the class of thing that a waiter lacks. */
export const classWaits: WaitSource = (scene) => {
  const providersOf = memoised((resource: string | undefined): readonly Subject[] => {
    if (resource === undefined) {
      const names = new Set([...scene.reading.devices.keys(), ...(scene.baseline?.devices.keys() ?? [])]);
      return [...names].map((name) => scene.named(name)).filter((each) => isInTrouble(scene, each));
    }
    const providers = providersOf(undefined).filter((each) => provides(scene, each, resource));
    // One that waits itself is a step on the way, and there may be many of those.
    const failed = providers.filter(({ sighting }) => !sighting?.verdict);
    return [providers, failed].find(({ length }) => length <= MOST_PROVIDERS) ?? [];
  });
  const chipsCalled = memoised((part: string) =>
    providersOf(undefined).filter(({ sighting }) => partsIn(sighting?.driver ?? "").includes(part)),
  );

  return (waiter) => {
    const { sighting } = waiter;
    if (!sighting?.verdict) return [];
    const { state, driver = "", reason } = sighting;
    const waitOn = (on: Subject, fit: number): Wait[] =>
      state !== "deferred" && on.sighting?.gaveUp ? [] : [{ waiter, on, hold: "loose", fit }];
    return needsOf(scene, waiter).flatMap(({ resource, fit }) => {
      // A card's driver, or the DAI that it lacks, is often called after the codec.
      const parts = resource === "audio component" ? partsIn(`${driver} ${reason.text}`) : [];
      const namesakes = parts.flatMap(chipsCalled).slice(0, MOST_PROVIDERS);
      // A board has many regulators and PHYs, so one that only waits is no lead unless the driver asks for one.
      const isEnough = ({ sighting }: Subject) => !sighting?.verdict || fit === SAME_CLASS;
      const providers = providersOf(resource).filter(isEnough);
      return [...namesakes.flatMap((on) => waitOn(on, 1)), ...providers.flatMap((on) => waitOn(on, fit))];
    });
  };
};

import { ACPI_ID, type Scene, type Subject } from "../scene.js";
import { namesOf } from "./likeness.js";
import { bearing, pointsAt, wordsOf } from "./words.js";

/** What devices of a kind, known by their name or their driver's, mostly wait for. */
const USUAL_NEEDS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/\b(?:sound|card|snd)\b/, ["audio component"]],
  // A PC's card is called after its chipset or its DSP's driver.
  [/^(?:sof|avs|acp\w*|byt\w*|cht|bxt|glk|(?:ad|ap|cm|js|kb|ln|mt|rp|sk|tg)l) /, ["audio component"]],
  [/cpufreq/, ["regulator", "nvmem cell"]],
  [/backlight/, ["PWM"]],
  [
    /\b(?:adc (?:keys|joystick)|battery|charger|power supply|fuel gauge|iio hwmon|thermistor)\b/,
    ["IIO channel"],
  ],
  [/\bpanel\b/, ["backlight", "regulator"]],
  [/\b(?:usb|dwc3|ehci|ohci|xhci|pcie|sata)\b(?! phy)/, ["PHY"]],
  [/\b(?:mmc|sdhci)\b/, ["regulator", "power sequence"]],
  [/\b(?:leds|keys|pwrseq)\b/, ["GPIO"]],
  [/^(?:regulator|v(?:cc|dd)\w*)\b/, ["regulator", "GPIO"]],
  [/\b(?:io domains|gpu)\b/, ["regulator"]],
  [/\bethernet\b/, ["nvmem cell"]],
  [/\b(?:sfp\d*|i2c ?mux)\b/, ["I2C bus", "GPIO"]],
  [/\b(?:sai|i2s|ssi|mcasp|spdif)\b/, ["DMA channel"]],
  [/\b(?:display|lcdif|lcdc|dsi|dss|lvds|hdmi)\b/, ["endpoint"]],
];
/** Where audio runs on a DSP, its interfaces and its clocks come from there. */
const ON_A_DSP = /lpass|\blpi\b|macro\b|cpu dai name/;

/** What a device that gives no reason probably lacks. */
export function usualNeedsOf(subject: Subject): readonly string[] {
  // `acpi_dev_gpio_irq_get()`: the bus defers a chip until the controller of its interrupt is there.
  if (/^(?:i2c|spi)-/.test(subject.name ?? "") && ACPI_ID.test(subject.name ?? "")) return ["GPIO"];
  // An audio interface may be called as a card is.
  const names = subject.node?.properties.has("#sound-dai-cells")
    ? namesOf(subject).replace(/\bsound\b/g, "i2s")
    : namesOf(subject);
  return USUAL_NEEDS.find(([kind]) => kind.test(names))?.[1] ?? [];
}

/** A class of thing that a device lacks. */
interface Need {
  readonly resource: string;
  /** Its driver has asked for it. Otherwise it is only what its kind of device needs. */
  readonly isAsked: boolean;
  /** The tree has a link for it, so only a provider that could not be found in the tree is news. */
  readonly isLinked?: boolean;
}

export function needsOf(scene: Scene, waiter: Subject): Need[] {
  const { sighting } = waiter;
  const words = wordsOf(sighting);
  const asked = sighting?.state === "deferred" ? words.asked : ["power domain", "IOMMU"];
  const usual = asked.length > 0 ? [] : usualNeedsOf(waiter);
  const onDsp = ON_A_DSP.test(`${namesOf(waiter)} ${words.text}`) ? ["coprocessor"] : [];
  const needs = [
    ...asked.map((resource) => ({ resource, isAsked: true })),
    // A card waits for nothing else.
    ...[...usual, ...onDsp].map((resource) => ({ resource, isAsked: resource === "audio component" })),
  ];
  if (!waiter.device) return needs;
  if (sighting?.state !== "deferred" || needs.length === 0) return [];
  // Some cards have their codec's name in their driver, and only the other end in the tree.
  const links = scene.linksOf(waiter);
  const ends = links.filter(({ resource }) => resource === "audio component");
  const hasCodec =
    ends.length > 1 || ends.some(({ property, from }) => /codec/.test(`${property} ${from.name}`));
  const isLinked = links.some((link) => pointsAt(bearing(words, link)));
  return needs
    .filter(({ isAsked }) => isAsked)
    .map((need) => ({ ...need, isLinked: need.resource === "audio component" ? hasCodec : isLinked }));
}

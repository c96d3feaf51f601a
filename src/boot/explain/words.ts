import type { BoardLink } from "../../linux/board/board.js";
import { compatibles, readString } from "../../linux/devicetree/properties.js";

/** How drivers speak of each kind of resource when they cannot get it. */
const SPOKEN: ReadonlyMap<string, RegExp> = new Map(
  Object.entries({
    "audio component": /dai\b|codec|asoc|snd soc|register card|sound card/,
    backlight: /backlight/,
    clock: /clk|clock/,
    connector: /extcon/,
    "DMA channel": /\bdma|\bpcm\b/,
    endpoint: /panel|bridge|connector|endpoint|remote|encoder/,
    firmware: /firmware/,
    GPIO: /gpio/,
    "hardware spinlock": /hwlock|spinlock/,
    "I2C bus": /i2c|ddc|adapter/,
    "IIO channel": /iio|adc|channel/,
    interconnect: /interconnect|\bicc|\bnoc\b/,
    interrupt: /irq|interrupt/,
    IOMMU: /iommu|smmu/,
    mailbox: /mbox|mailbox|channel/,
    multiplexer: /\bmux/,
    "nvmem cell": /nvmem|fuse|calibration|\botp|mac address/,
    panel: /panel/,
    PHY: /phy\b|phys\b|transceiver/,
    "pin group": /pinctrl|pctl|\bpins?\b/,
    "power domain": /domain|genpd/,
    "power sequence": /pwrseq/,
    "power supply": /power supply|charger|battery/,
    PWM: /pwm/,
    regulator: /regulator|suppl(?:y|ies)|\bv(?:dd|cc|bus|q?mmc)/,
    reset: /reset(?! gpio)|\brst/,
  }),
);

/** Words that say nothing about which supplier is meant. */
const EMPTY = new Set(
  "supply gpio gpios regulator clock clocks controller phy phys names the get and for not".split(" "),
);

const plain = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, " ")
    .trim();

/** The kinds of resource that a driver's words speak of. */
export function resourcesIn(words: string): string[] {
  const text = plain(words);
  return [...SPOKEN].flatMap(([resource, pattern]) => (pattern.test(text) ? resource : []));
}

/** Whether two names, such as a compatible string and a driver's name, have a telling word in common. */
export function sharesWord(a: string, b: string): boolean {
  const words = (text: string) =>
    plain(text)
      .split(" ")
      .filter((word) => word.length > 3 && !EMPTY.has(word));
  return words(a).some((one) => words(b).some((other) => one.startsWith(other) || other.startsWith(one)));
}

/**
 * How a driver's words bear on one of its links.
 *
 * - `names`: they name this very supplier or property.
 * - `fits`: they speak of this kind of resource.
 * - `silent`: they speak of no resource.
 * - `other`: they speak of another kind.
 */
export type Bearing = "names" | "fits" | "silent" | "other";

export function bearing(words: string, { resource, property, target, from, consumer }: BoardLink): Bearing {
  const text = plain(words);
  const names = [
    property.replace(/-(supply|gpios?)$/, "") === property ? "" : property.replace(/-(supply|gpios?)$/, ""),
    target.name,
    from === consumer.node ? "" : from.name,
    readString(target, "regulator-name") ?? "",
    compatibles(target)[0]?.replace(/^.*,/, "") ?? "",
  ].map(plain);
  const isNamed = names.some(
    (name) => name.length > 1 && !EMPTY.has(name) && ` ${text} `.includes(` ${name} `),
  );
  const fits = SPOKEN.get(resource)?.test(text) ?? text.includes(plain(resource));
  const speaksOfOther = !fits && resourcesIn(words).length > 0;
  if (speaksOfOther || isOtherEnd(text, `${property} ${from.name}`)) return "other";
  if (isNamed) return "names";
  return fits ? "fits" : "silent";
}

/** ASoC says which end of a link it lacks, even where it has no name for the component. */
function isOtherEnd(text: string, reference: string): boolean {
  const end = /^asoc (cpu|codec) /.exec(text)?.[1];
  return end !== undefined && (end === "codec") !== reference.includes("codec");
}

export const pointsAt = (words: string, link: BoardLink): boolean =>
  ["names", "fits"].includes(bearing(words, link));

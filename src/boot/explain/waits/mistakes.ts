import type { BoardLink } from "../../../linux/board/board.js";
import { has, readU32 } from "../../../linux/devicetree/properties.js";
import { baseName, closest } from "../../../linux/devicetree/tree.js";
import type { Match } from "../../../linux/drivers/kernel.js";
import { labelOf, type Scene } from "../scene.js";
import { RESOURCES } from "./resources.js";

/** A reference that its subsystem can never resolve, and takes for one whose supplier has yet to come. */
export interface Mistake {
  /** That it is one. A vendor's driver may provide what Linux's own does not. */
  readonly chance: number;
  readonly summary: string;
  readonly advice: string;
}

type Check = (
  link: BoardLink,
  owner: { readonly label: string; readonly drivers: readonly Match[] },
) => Mistake | false;

const IS_BUS = /^(?:|soc|ocp|axi|ahb|apb|bus)$/;
const MAY_HOLD_PINS = /pin|mux|gpio|pad|pio\b|pfc|tlmm/;

const provideOthers = (drivers: readonly Match[], resource: string): boolean => {
  const classes = drivers.flatMap(({ driver }) => driver.provides);
  return classes.length > 0 && !classes.some((each) => RESOURCES.get(resource)?.from?.includes(each));
};

const pointAt = ({ property, from }: BoardLink, what: string) =>
  `point ${property} of ${from.path} at ${what}`;

/** For a resource whose providers no `#…-cells` marks, and of which the catalogue seldom misses one. */
const providesNone: Check = (link, { label, drivers }) =>
  provideOthers(drivers, link.resource) && {
    chance: 0.3,
    summary: `${label} provides no ${link.property === "extcon" ? "extcon" : link.resource}`,
    advice: `its driver, ${drivers[0]?.module}, registers none: ${pointAt(link, "a device that does")}, or remove it`,
  };

/** By the link's resource. A new mistake is an entry here, and the first that applies counts. */
const CHECKS: Readonly<Record<string, readonly Check[]>> = {
  backlight: [providesNone],
  "I2C bus": [providesNone],
  "power supply": [providesNone],
  connector: [
    providesNone,
    // `extcon_find_edev_by_node()` knows only a device's own node.
    (link) =>
      link.target !== link.supplier.node && {
        chance: 0.3,
        summary: `${link.target.path} is only a part of its device`,
        advice: pointAt(link, link.supplier.node.path),
      },
  ],
  // `of_gpio_simple_xlate()`: no chip takes a line beyond its last.
  GPIO: [
    ({ entries, target, property, from }) => {
      // A bank with ranges may have gaps, which `ngpios` leaves out.
      const count = has(target, "gpio-ranges") ? undefined : readU32(target, "ngpios");
      const line = entries.find(({ args }) => args.length === 2 && (args[0] ?? 0) >= (count ?? Infinity))
        ?.args[0];
      return (
        line !== undefined && {
          chance: 0.9,
          summary: `${target.path} has ${count} lines, and no line ${line}`,
          advice: `in ${property} of ${from.path}, give the line's number within its chip, from 0`,
        }
      );
    },
  ],
  // `snd_soc_get_dlc()`: a chip's function registers its component under the node that has the cells.
  "audio component": [
    (link) =>
      link.property === "sound-dai" &&
      link.target !== link.supplier.node &&
      has(link.supplier.node, "#sound-dai-cells") && {
        chance: 0.9,
        summary: `${link.target.path} is only a part of its codec`,
        advice: pointAt(link, link.supplier.node.path),
      },
  ],
  // `dt_to_map_one_config()` looks for a pin controller above the group.
  "pin group": [
    ({ resource, target, supplier }, { drivers }) =>
      !(target.parent && closest(target.parent, ({ name }) => MAY_HOLD_PINS.test(name))) &&
      (provideOthers(drivers, resource) ||
        supplier.kind === "not-populated" ||
        IS_BUS.test(baseName(supplier.node))) && {
        chance: 0.9,
        summary: `${target.path} is in no pin controller`,
        advice: "move the node below the pin controller",
      },
  ],
  // `mmc_pwrseq_alloc()`
  "power sequence": [
    (link, { label, drivers }) =>
      drivers.length > 0 &&
      !drivers.some(({ driver }) => driver.source.includes("pwrseq")) && {
        chance: 0.9,
        summary: `${label} is no power sequence`,
        advice: pointAt(link, 'a node such as an "mmc-pwrseq-simple"'),
      },
  ],
  // `regulator_dev_lookup()`
  regulator: [
    (link) =>
      !link.target.properties.has("regulator-name") &&
      [link.target, ...link.target.children].some(
        ({ name, children }) => name === "regulators" && children.length > 0,
      ) && {
        chance: 0.9,
        summary: `${link.target.path} has regulators, and is none itself`,
        advice: pointAt(link, "one of the regulators in it"),
      },
  ],
  // `of_nvmem_cell_get()` takes the parent of a cell for its provider.
  "nvmem cell": [
    (link) =>
      link.target.parent?.name === "partitions" && {
        chance: 0.9,
        summary: `${link.target.path} is a partition, and no nvmem cell`,
        advice: pointAt(link, "a cell in that partition"),
      },
  ],
};

/** What is wrong with a link's reference itself. */
export function mistakeIn(scene: Scene, link: BoardLink): Mistake | undefined {
  const { supplier, through, driverWaits, resource } = link;
  const checks = CHECKS[resource];
  if (
    !checks ||
    through ||
    supplier.kind === "disabled" ||
    (driverWaits === "never" && resource !== "pin group")
  )
    return undefined;
  const owner = scene.ofOwner(supplier);
  const own = scene.matchesOf(owner).filter(({ driver }) => driver.role === "driver");
  const about = {
    label: labelOf(owner),
    drivers: own.flatMap(scene.withFunctions),
  };
  return checks.flatMap((check) => check(link, about) || [])[0];
}

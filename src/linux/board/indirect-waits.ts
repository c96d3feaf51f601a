import { perNode } from "../devicetree/per-node.js";
import { compatibles, readStrings } from "../devicetree/properties.js";
import type { TreeNode } from "../devicetree/tree.js";
import { isMemoryMapped } from "./child-buses.js";
import { isAwaited } from "./device.js";
import { type BoardLink, linksBy } from "./link.js";
import { isDsiHost } from "./pipelines.js";
import { checkReferenceCount } from "./references.js";

/** The links whose property is on a node, of those that can be inherited. */
type LinksAt = (node: TreeNode) => readonly BoardLink[];

/**
 * A supplier may bind, and still turn a consumer away until it has a supplier of its own. Given the consumer's
 * link, this picks the supplier's links that the consumer thereby waits for.
 */
type IndirectWait = (link: BoardLink, linksAt: LinksAt) => readonly BoardLink[];

/** `set_machine_constraints()`: a regulator that can be off, and is not wanted on, registers without its supply. */
export function registersUnfed({ properties }: TreeNode): boolean {
  if (properties.has("regulator-always-on") || properties.has("regulator-boot-on")) return false;
  const switches = properties.has("states") ? ["enable-gpio", "enable-gpios"] : ["gpio", "gpios"];
  const isRegulator = properties.has("regulator-name");
  return isRegulator && (!properties.has("compatible") || switches.some((each) => properties.has(each)));
}

/** How far a chain of switches is followed, which bounds the work. Real ones have two or three. */
const MOST_FEEDS = 8;

/** `regulator_resolve_supply()`: such a regulator then defers whoever asks for it. */
const regulatorFeed: IndirectWait = ({ target }, linksAt) => {
  const feeds: BoardLink[] = [];
  for (let regulator = target; feeds.length < MOST_FEEDS && registersUnfed(regulator); ) {
    const feed = linksAt(regulator).find(({ property }) => property === "vin-supply");
    if (!feed || feeds.includes(feed)) break;
    feeds.push(feed);
    regulator = feed.target;
  }
  return feeds;
};

export const BANK_SUPPLY = /^vcc-p[a-z]-supply$/;
const PINS_IN_A_BANK = 32;

const banksOfGroup = perNode((group) => {
  const pins = [group, ...group.children].flatMap((node) => readStrings(node, "pins"));
  return [...new Set(pins.map((pin) => pin.charAt(1).toLowerCase()))];
});

/** A GPIO is given by its bank and its place there, or by its number. Banks from L on have their own controller. */
function bankOfGpio(controller: TreeNode, [first = 0, ...rest]: readonly number[]): string {
  const base = compatibles(controller).some((each) => each.endsWith("-r-pinctrl")) ? "l" : "a";
  const bank = rest.length > 1 ? first : Math.floor(first / PINS_IN_A_BANK);
  return String.fromCharCode(base.charCodeAt(0) + bank);
}

/** `sunxi_pmx_request()`: whoever claims a pin waits for its bank's regulator. */
const bankSupply: IndirectWait = ({ resource, property, entries, target, supplier }, linksAt) => {
  const supplies = linksAt(supplier.node).filter((link) => BANK_SUPPLY.test(link.property));
  // Only the first state is applied before the probe.
  if (supplies.length === 0 || (resource !== "GPIO" && property !== "pinctrl-0")) return [];
  const banks =
    resource === "GPIO" ? entries.map(({ args }) => bankOfGpio(target, args)) : banksOfGroup(target);
  return supplies
    .filter((link) => banks.includes(link.property.charAt("vcc-p".length)))
    .flatMap((link) => [link, ...regulatorFeed(link, linksAt)]);
};

/**
 * `of_dp_aux_populate_bus()`, `mipi_dsi_attach()`: a stage joins its pipeline only once the panel on its aux bus,
 * or the far end of its DSI link, has bound.
 */
const nextStage: IndirectWait = ({ consumer, supplier, target }, linksAt) => {
  if (supplier.kind !== "device") return [];
  const isFromUpstream = isMemoryMapped(consumer.bus) && isDsiHost(supplier.device);
  const buses = isFromUpstream ? ["i2c", "mipi-dsi"] : ["dp-aux"];
  return linksAt(target).filter(
    (next) =>
      next.resource === "endpoint" &&
      next.supplier.kind === "device" &&
      buses.includes(next.supplier.device.bus),
  );
};

/** By the resource of the consumer's link. */
const INDIRECT_WAITS: Readonly<Record<string, IndirectWait>> = {
  "pin group": bankSupply,
  GPIO: bankSupply,
  regulator: regulatorFeed,
  endpoint: nextStage,
};

const canBeInherited = ({ property, supplier }: BoardLink) =>
  property === "remote-endpoint"
    ? supplier.kind === "device" && !isMemoryMapped(supplier.device.bus)
    : property === "vin-supply" || BANK_SUPPLY.test(property);

const LEFT_TO_THE_DRIVER = {
  parsed: false,
  inCycle: false,
  enforced: false,
  holdsMatch: false,
  driverWaits: "always",
} as const;

/** A further link for each wait that a consumer inherits. `from` and `property` say whose link it was. */
export function indirectLinks(links: readonly BoardLink[]): BoardLink[] {
  const linksAt = linksBy(links.filter(canBeInherited), ({ from }) => from);
  const indirect: BoardLink[] = [];
  for (const link of links) {
    if (link.driverWaits !== "always" || link.supplier.kind !== "device") continue;
    for (const each of INDIRECT_WAITS[link.resource]?.(link, linksAt) ?? []) {
      if (each.supplier.node === link.consumer.node || !isAwaited(each.supplier)) continue;
      const { consumer, entries, bestEffort } = link;
      indirect.push({ ...each, ...LEFT_TO_THE_DRIVER, consumer, entries, bestEffort, through: link });
    }
    checkReferenceCount(links.length + indirect.length, link.from);
  }
  return indirect;
}

import { perNode } from "../devicetree/per-node.js";
import { compatibles, readStrings } from "../devicetree/properties.js";
import type { TreeNode } from "../devicetree/tree.js";
import { isAwaited } from "./device.js";
import { type BoardLink, linksBy } from "./link.js";

/** The links whose property is on a node. */
type LinksAt = (node: TreeNode) => readonly BoardLink[];

/**
 * A supplier may bind, and still turn a consumer away until it has a supplier of its own. Given the consumer's
 * link, this picks the supplier's links that the consumer thereby waits for.
 */
type IndirectWait = (link: BoardLink, linksAt: LinksAt) => readonly BoardLink[];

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

const bankSupplies = new WeakMap<readonly BoardLink[], readonly BoardLink[]>();

/** `sunxi_pmx_request()`: whoever claims a pin waits for its bank's regulator. */
const bankSupply: IndirectWait = ({ resource, property, entries, target, supplier }, linksAt) => {
  // Only the first state is applied before the probe.
  if (resource !== "GPIO" && property !== "pinctrl-0") return [];
  const own = linksAt(supplier.node);
  const supplies = bankSupplies.get(own) ?? own.filter((link) => BANK_SUPPLY.test(link.property));
  bankSupplies.set(own, supplies);
  if (supplies.length === 0) return [];
  const banks =
    resource === "GPIO" ? entries.map(({ args }) => bankOfGpio(target, args)) : banksOfGroup(target);
  return supplies.filter((link) => banks.includes(link.property.charAt("vcc-p".length)));
};

/** How far a chain of switches is followed, which bounds the work. Real ones have two or three. */
const MOST_FEEDS = 8;

/** `set_machine_constraints()`: a regulator that can be off, and is not wanted on, registers without its supply. */
export function registersUnfed({ properties }: TreeNode): boolean {
  if (properties.has("regulator-always-on") || properties.has("regulator-boot-on")) return false;
  const switches = properties.has("states") ? ["enable-gpio", "enable-gpios"] : ["gpio", "gpios"];
  const isRegulator = properties.has("regulator-name");
  return isRegulator && (!properties.has("compatible") || switches.some((each) => properties.has(each)));
}

/** `regulator_resolve_supply()`: such a regulator then defers whoever asks for it. */
const regulatorFeed: IndirectWait = ({ resource, target }, linksAt) => {
  const feeds: BoardLink[] = [];
  for (let regulator = target; resource === "regulator" && feeds.length < MOST_FEEDS; ) {
    const feed =
      registersUnfed(regulator) && linksAt(regulator).find(({ property }) => property === "vin-supply");
    if (!feed || feeds.includes(feed)) break;
    feeds.push(feed);
    regulator = feed.target;
  }
  return feeds;
};

/** `of_dp_aux_populate_bus()`: a bridge joins the pipeline only once the panel on its aux bus has bound. */
const auxPanel: IndirectWait = ({ resource, target }, linksAt) =>
  resource === "endpoint"
    ? linksAt(target).filter(({ supplier }) => supplier.kind === "device" && supplier.device.bus === "dp-aux")
    : [];

const INDIRECT_WAITS: readonly IndirectWait[] = [bankSupply, regulatorFeed, auxPanel];

/** A further link for each wait that a consumer inherits. `from` and `property` say whose link it was. */
export function indirectLinks(links: readonly BoardLink[]): BoardLink[] {
  const linksAt = linksBy(links, ({ from }) => from);
  return links.flatMap((link) => {
    if (link.driverWaits !== "always" || link.supplier.kind !== "device") return [];
    const inherited = INDIRECT_WAITS.flatMap((wait) => wait(link, linksAt));
    // A bank's regulator may be a switch in its turn.
    const fed = inherited.flatMap((each) =>
      BANK_SUPPLY.test(each.property) ? regulatorFeed(each, linksAt) : [],
    );
    return [...inherited, ...fed]
      .filter(({ supplier }) => supplier.node !== link.consumer.node && isAwaited(supplier))
      .map(
        (each): BoardLink => ({
          ...each,
          consumer: link.consumer,
          entries: link.entries,
          through: link,
          parsed: false,
          inCycle: false,
          enforced: false,
          holdsMatch: false,
          bestEffort: link.bestEffort,
          driverWaits: "always",
        }),
      );
  });
}

import type { BoardLink } from "../../linux/board/board.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import { baseName, type TreeNode } from "../../linux/devicetree/tree.js";
import type { Scene } from "./scene.js";
import { isComplaint, type Sighting } from "./sightings.js";
import { bearing, pointsAt } from "./words.js";

const PIPELINE_END = /panel|connector/;
const BRIDGE = /bridge|encoder|transmitter|hdmi|lvds|dvi|dsi/;
/** Their subsystems return an error for a disabled node, and most drivers go on without it. */
const NOT_AWAITED_IF_DISABLED = new Set(["PHY", "DMA channel", "endpoint"]);

const isA = (pattern: RegExp, node: TreeNode) => pattern.test(`${baseName(node)} ${compatibles(node)[0]}`);

/** What the device's driver has said about its trouble. */
export function wordsOf(sighting: Sighting | undefined): string {
  if (!sighting) return "";
  const { reason, state, messages } = sighting;
  if (state === "deferred" && reason.kind === "driver") return reason.message;
  if (state === "deferred" && reason.kind !== "unknown")
    return reason.kind === "component" ? reason.text : "";
  const complaints = messages
    .map(({ message }) => message)
    .filter((each) => isComplaint(each) && !each.includes("dummy"));
  return complaints.slice(-2).join(" ");
}

/** Whether a deferred consumer is sure to stay so while this supplier does not work. */
export function holdsUp(
  scene: Scene,
  { driverWaits, enforced, supplier, failsAtTimeout, resource }: BoardLink,
): boolean {
  if (supplier.kind === "disabled" && NOT_AWAITED_IF_DISABLED.has(resource)) return false;
  if (driverWaits === "until-timeout" && (failsAtTimeout || !scene.timeline.timeout)) return true;
  const state = supplier.kind === "device" && scene.ofDevice(supplier.device).sighting?.state;
  // The timeout drops only the links to suppliers that no driver matches.
  const isKept = enforced && scene.timeline.linksEnforced && (state === "deferred" || state === "failed");
  return driverWaits === "always" || isKept;
}

/** Whether some drivers defer on such a link. */
export function mayHoldUp(scene: Scene, link: BoardLink, words: string): boolean {
  const { consumer, supplier, resource, driverWaits } = link;
  if (driverWaits === "always") return true;
  if (resource === "endpoint") {
    // A display pipeline is put together from its far end backwards.
    if (isA(PIPELINE_END, consumer.node)) return false;
    return isA(PIPELINE_END, supplier.node) || (isA(BRIDGE, supplier.node) && !isA(BRIDGE, consumer.node));
  }
  if (pointsAt(words, link)) return true;
  if (driverWaits === "until-timeout") return !scene.timeline.timeout;
  return link.inCycle || (resource === "DMA channel" && supplier.kind === "device");
}

/**
 * `regulator_resolve_supply()`: a regulator binds without its own supply, and then defers whoever asks for it.
 * This gives the link again for each regulator further up.
 */
export function feedsOf({ board }: Scene, link: BoardLink): BoardLink[] {
  const chain = new Set(link.resource === "regulator" && link.driverWaits === "always" ? [link] : []);
  for (const { supplier, target } of chain) {
    const links = supplier.kind === "device" ? (board?.linksFrom(supplier.device) ?? []) : [];
    for (const feed of links) if (feed.resource === "regulator" && feed.from === target) chain.add(feed);
  }
  return [...chain].slice(1).map(({ supplier, target }) => ({ ...link, supplier, target, enforced: false }));
}

/** The callers of `driver_deferred_probe_check_state()`. */
export const mayTimeOut = ({ driverWaits, resource }: BoardLink): boolean =>
  driverWaits === "until-timeout" || resource === "pin group";

/** Whether a probe failed, rather than deferred, over a supplier that is known not to work. */
export function explainsFailure(link: BoardLink, sighting: Sighting): boolean {
  if (sighting.gaveUp) return mayTimeOut(link);
  if (sighting.since?.kind === "pin-conflict") return false;
  const words = wordsOf(sighting);
  if (pointsAt(words, link)) return true;
  const isOwnFault = /invalid resource|can't request region/.test(words) || bearing(words, link) === "other";
  return link.supplier.kind === "disabled" && link.driverWaits !== "never" && !isOwnFault;
}

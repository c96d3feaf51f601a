import { groupBy } from "../../group-by.js";
import type { WaitSource } from "./wait.js";

/** A probe's own lines follow the one about its interrupt this closely. */
const LINES_AFTER = 3;

/**
 * The interrupt core names a controller that is not there, but not who asked for it. Many drivers then fail
 * rather than defer. The tree tells which of the devices that speak next is that controller's consumer.
 */
export const interruptWaits: WaitSource = (scene) => {
  const missing = groupBy(scene.reading.all("no-irq-domain"), ({ node }) => node.replace(/^.*\//, ""));
  return (waiter) => {
    const { sighting, isInTrouble } = waiter;
    if (!sighting || !isInTrouble || missing.size === 0) return [];
    const end = (sighting.lastComplaint ?? sighting.reasonAt ?? sighting.since)?.order ?? 0;
    const isJustBefore = ({ order }: { order: number }) => order < end && end <= order + LINES_AFTER;
    const link = scene
      .linksOf(waiter)
      .find(
        ({ resource, target }) => resource === "interrupt" && missing.get(target.name)?.some(isJustBefore),
      );
    return link
      ? [{ waiter, on: scene.ofOwner(link.supplier), hold: "named", fit: 1, link, through: link.property }]
      : [];
  };
};

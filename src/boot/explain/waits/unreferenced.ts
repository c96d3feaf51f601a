import { memoised } from "../../../linux/devicetree/per-node.js";
import type { Scene, Subject } from "../scene.js";
import { usualNeedsOf } from "./needs.js";
import { MOST_PROVIDERS } from "./providers.js";
import { RESOURCES } from "./resources.js";
import type { Wait, WaitSource } from "./wait.js";
import { wordsOf } from "./words.js";

/** That a driver finds a thing by name or by kind: one that it asks for, and one that its own chip has. */
const FINDS = { asked: 0.2, onItsChip: 0.3 };

/** By its driver's class, or by its name where no class registers such a thing. */
function provides(scene: Scene, subject: Subject, resource: string): boolean {
  const { from, called } = RESOURCES.get(resource) ?? {};
  if (!from) return !!called?.test(subject.device?.name ?? "");
  return !!scene.driverOf(subject)?.driver.provides.some((each) => from.includes(each));
}

/** Some things are found with no reference in the tree, as any DMA engine is, or the ADC of a charger's own chip. */
export const unreferencedWaits: WaitSource = (scene) => {
  const providersOf = memoised((resource: string) =>
    scene.onBoard().filter((each) => provides(scene, each, resource)),
  );

  return (waiter) => {
    const { device, sighting } = waiter;
    if (
      !device ||
      sighting?.state !== "deferred" ||
      (!sighting.passedLinks && sighting.reason.kind !== "unknown")
    )
      return [];
    const { asked } = wordsOf(sighting);
    const linked = new Set(scene.linksOf(waiter).map(({ resource }) => resource));
    if (asked.some((each) => linked.has(each))) return [];
    const needs = (asked.length > 0 ? asked : usualNeedsOf(waiter)).filter(
      (each) => RESOURCES.get(each)?.isUnreferenced && !linked.has(each),
    );
    return needs.flatMap((resource): Wait[] => {
      const all = providersOf(resource);
      const siblings =
        device.populated === "boot" ? [] : all.filter((on) => on.device?.parent === device.parent);
      const [some, fit] =
        siblings.length > 0 ? [siblings, FINDS.onItsChip] : [asked.length > 0 ? all : [], FINDS.asked];
      return some.length > MOST_PROVIDERS ? [] : some.map((on) => ({ waiter, on, hold: "loose", fit }));
    });
  };
};

import { memoised } from "../../../linux/devicetree/per-node.js";
import { groupBy } from "../../group-by.js";
import { classOf } from "../../observe/device-class.js";
import type { Subject } from "../scene.js";
import { familyNameOf, kindOf, partsIn } from "./likeness.js";
import { needsOf } from "./needs.js";
import { resourceOfPart } from "./owner-by-path.js";
import { MOST_PROVIDERS, providersIn } from "./providers.js";
import type { Wait, WaitSource } from "./wait.js";

/** That the provider in trouble is the very one that the waiter lacks: if it has asked for the class, and if not. */
const SAME_CLASS = { asked: 0.3, unspoken: 0.09 };
/** That it is the owner of a node of which the kernel gives only the name. */
const OWNS = 0.5;
/** A board has many of these, so one that only waits is no lead unless a driver asks for one. */
const PLENTIFUL = new Set(["regulator", "PHY", "GPIO", "I2C bus", "coprocessor"]);

/** With no link to follow: the devices in trouble that provide the class of thing that a waiter lacks. */
export const classWaits: WaitSource = (scene) => {
  const { suspects, providersOf } = providersIn(scene);
  const chipsCalled = memoised((part: string) =>
    suspects().filter(({ sighting }) => partsIn(sighting?.driver ?? "").includes(part)),
  );
  const failedBy = memoised((keyOf: (subject: Subject) => string | undefined) =>
    groupBy(
      suspects().filter(
        ({ sighting }) => sighting && !sighting.verdict && /^(?:failed|seen)$/.test(sighting.state),
      ),
      keyOf,
    ),
  );

  /** Blocks of one kind often depend on the first of them, as nested power domains do, and functions on their core. */
  function failedRelative(waiter: Subject): Subject[] {
    const { device, sighting, name = "" } = waiter;
    if (device || sighting?.state !== "deferred" || sighting.reason.kind !== "unknown") return [];
    // Hosts, such as those of MMC and USB, do not. A PCI or an ACPI name ends in a number, which is no kind.
    const mayNest = !classOf(name) && /[a-z]{2}/.test(kindOf(waiter));
    const family = familyNameOf(waiter);
    const siblings = mayNest ? failedBy(kindOf).get(kindOf(waiter)) : undefined;
    const relatives =
      siblings ??
      (family ? failedBy(familyNameOf).get(family) : [])?.filter(
        (each) => each.sighting?.driver !== sighting.driver,
      );
    return relatives?.length === 1 ? relatives : [];
  }

  return (waiter) => {
    const { sighting } = waiter;
    const whole = !sighting && !scene.board ? resourceOfPart(waiter.path ?? "") : undefined;
    if (whole)
      return providersOf(whole).map((on) => ({ waiter, on, hold: "loose", fit: OWNS, through: "parent" }));
    if (!sighting?.verdict) return [];
    const { state, driver = "", reason } = sighting;
    const waitOn = (on: Subject, fit: number): Wait[] =>
      state !== "deferred" && on.sighting?.gaveUp ? [] : [{ waiter, on, hold: "loose", fit }];
    const byClass = needsOf(scene, waiter).flatMap(({ resource, isAsked, isLinked }) => {
      // A card's driver, or the DAI that it lacks, is often called after the codec.
      const parts = resource === "audio component" ? partsIn(`${driver} ${reason.text}`) : [];
      const namesakes = parts.flatMap(chipsCalled).slice(0, MOST_PROVIDERS);
      const isEnough = ({ sighting }: Subject) => !sighting?.verdict || isAsked || !PLENTIFUL.has(resource);
      const providers = providersOf(resource).filter(isEnough);
      const waits = [
        ...namesakes.flatMap((on) => waitOn(on, 1)),
        ...providers.flatMap((on) => waitOn(on, SAME_CLASS[isAsked ? "asked" : "unspoken"])),
      ];
      return isLinked ? waits.filter(({ on }) => !on.device && on.sighting?.verdict) : waits;
    });
    return [...byClass, ...failedRelative(waiter).flatMap((on) => waitOn(on, SAME_CLASS.unspoken))];
  };
};

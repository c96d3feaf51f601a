import { wordsOf } from "./needs.js";
import type { Subject } from "./scene.js";
import type { Sighting } from "./sightings.js";
import type { Wait } from "./wait.js";
import { resourcesIn } from "./words.js";

/** The generic names that providers' nodes have, and so their devices. */
const PROVIDERS: Readonly<Record<string, RegExp>> = {
  backlight: /^backlight/,
  clock: /^clock/,
  "DMA channel": /^dma/,
  GPIO: /^gpio\d*$/,
  interconnect: /^interconnect/,
  IOMMU: /^(?:iommu|smmu)/,
  mailbox: /^mailbox/,
  "nvmem cell": /^(?:efuse|nvmem)/,
  PHY: /phy\d*$/,
  "power domain": /^power-(?:controller|domain)/,
  PWM: /^pwm\d*$/,
};

function couldSupply({ name, driver }: Sighting, consumer: Sighting): boolean {
  // A sound card's driver is often called after its codec.
  if (consumer.reason.kind === "component") return !!driver && !!consumer.driver?.endsWith(`-${driver}`);
  const wanted = consumer.gaveUp ? ["power domain", "IOMMU"] : resourcesIn(wordsOf(consumer));
  const node = name.replace(/^.*[.:]/, "");
  return wanted.some((resource) => PROVIDERS[resource]?.test(node));
}

/** With no tree: the one failed device whose name says that it provides what the consumer lacks. */
export function supplierByName(failed: readonly Subject[], consumer: Subject): Wait[] {
  const { sighting } = consumer;
  if (!sighting) return [];
  const [on, other] = failed.filter(
    (each) => each.sighting && !each.sighting.gaveUp && couldSupply(each.sighting, sighting),
  );
  return on && !other ? [{ on, basis: "name", certainty: "likely" }] : [];
}

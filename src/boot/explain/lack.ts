import type { Match } from "../../linux/drivers/kernel.js";
import type { Reason } from "../../linux/kernel-log/facts.js";
import type { OpenQuestion } from "./diagnosis.js";
import { loadedAt } from "./faults/missing-driver.js";
import type { Scene, Subject } from "./scene.js";
import { partsIn } from "./waits/likeness.js";
import { usualNeedsOf } from "./waits/needs.js";
import { RESOURCES } from "./waits/resources.js";
import { wordsOf } from "./waits/words.js";

function inWords(resource: string): string {
  if (resource === "endpoint") return "a bridge or other endpoint";
  return resource === "firmware" ? resource : `${/^[aeiI]|^nv/.test(resource) ? "an" : "a"} ${resource}`;
}

/** A codec's interface is called after its chip, as `wm8960-hifi` is. */
function codecIn({ kernel }: Scene, reason: Reason): Match | undefined {
  const parts = reason.kind === "component" && reason.role === "codec" ? partsIn(reason.name) : [];
  return parts
    .flatMap((part) => [...kernel.driversForAlias(`i2c:${part}`), ...kernel.driversNamed(part)])
    .find(({ driver, options }) => driver.provides.includes("codec") && options.length > 0);
}

/** What a deferred device probably lacks where no supplier can be named, and where to look for that. */
export function lackOf(scene: Scene, subject: Subject): Pick<OpenQuestion, "lacks" | "hint"> {
  const { sighting, device } = subject;
  if (sighting?.state !== "deferred") return { lacks: null, hint: null };
  const codec = codecIn(scene, sighting.reason);
  if (codec) {
    const option = codec.options.at(-1);
    const hint = loadedAt(scene, codec)
      ? `${codec.module} is loaded, so check that the chip is described and answers`
      : `check that ${option} is set, that ${codec.module} is loaded, and that the chip is described and answers`;
    return { lacks: `the codec ${codec.driver.name}`, hint };
  }
  const { asked } = wordsOf(sighting);
  const resources = asked.length > 0 || device ? asked : usualNeedsOf(subject);
  if (resources.length === 0) {
    const words = sighting.reason.kind === "driver" && sighting.reason.message;
    return words
      ? {
          lacks: `what "${words}" is about`,
          hint: "the call before that message in the driver's source asks for what is missing",
        }
      : { lacks: null, hint: null };
  }
  const lacks = resources.map(inWords).join(" or ");
  const properties = resources.flatMap((each) => RESOURCES.get(each)?.property ?? []);
  const grounds = asked.length > 0 ? "a driver asks for" : "a device of that kind mostly waits for";
  const isStated = device
    ? scene.linksOf(subject).some(({ resource }) => resources.includes(resource))
    : !scene.isPc;
  const where =
    properties.length > 0 && isStated
      ? `what ${properties.join(" or ")} in its node refers to`
      : "what provides that";
  return { lacks, hint: `${grounds} ${lacks}: check that ${where} is enabled and bound` };
}

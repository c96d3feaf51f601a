import { compatibles } from "../../../linux/devicetree/properties.js";
import type { Scene, Subject } from "../scene.js";
import { partsIn } from "./likeness.js";
import type { Wait, WaitSource } from "./wait.js";
import { wordsOf } from "./words.js";

/** That a card lacks a codec which nothing refers to: one that its words name, and any other. */
const LACKS = { namesake: 1, any: 0.3 };
const MOST_CODECS = 4;

function isLooseCodec(scene: Scene, subject: Subject): boolean {
  const { device } = subject;
  if (!device || (device.bus !== "i2c" && device.bus !== "spi" && device.node.properties.has("reg")))
    return false;
  const classes = scene.driverOf(subject)?.driver.provides;
  if (classes?.includes("sound-card") || classes?.includes("bridge")) return false;
  const isCodec = classes?.includes("codec") || device.node.properties.has("#sound-dai-cells");
  return (
    !!isCodec && !scene.board?.linksTo(device.node).some(({ resource }) => resource === "audio component")
  );
}

/** Many cards, as on the Raspberry Pi's HATs, have their codec's name in their code, and no reference to it. */
export const codecWaits: WaitSource = (scene) => {
  let loose: Subject[] | undefined;
  return (waiter) => {
    const { sighting } = waiter;
    if (sighting?.state !== "deferred" || !scene.board) return [];
    const { reason, driver = "" } = sighting;
    const { asked, text, wants } = wordsOf(sighting);
    const ends = scene.linksOf(waiter).filter(({ resource }) => resource === "audio component");
    const isCard = asked.includes("audio component") || (ends.length > 0 && text === "");
    if (!isCard || wants || (reason.kind === "component" && reason.role !== "codec")) return [];
    loose ??= scene.onBoard().filter((each) => isLooseCodec(scene, each));
    const said = partsIn(`${driver} ${reason.text} ${waiter.node ? compatibles(waiter.node).join(" ") : ""}`);
    const namesakes = loose.filter(({ node }) =>
      partsIn(node ? compatibles(node).join(" ") : "").some((part) => said.includes(part)),
    );
    // A card that refers to both ends of its link needs no other.
    const others = ends.length > 1 || loose.length > MOST_CODECS ? [] : loose;
    const [some, fit] = namesakes.length > 0 ? [namesakes, LACKS.namesake] : [others, LACKS.any];
    return some.slice(0, MOST_CODECS).map((on): Wait => ({ waiter, on, hold: "loose", fit }));
  };
};

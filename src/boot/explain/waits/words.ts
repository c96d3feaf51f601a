import type { BoardLink } from "../../../linux/board/board.js";
import { memoised } from "../../../linux/devicetree/per-node.js";
import { compatibles, readString } from "../../../linux/devicetree/properties.js";
import type { Want } from "../../../linux/kernel-log/facts.js";
import type { Sighting } from "../../observe/sightings.js";
import { toneOf } from "../../observe/tone.js";
import { RESOURCES } from "./resources.js";

/** What a device's driver has said about its trouble. */
export interface Words {
  /** In lower case, without punctuation. */
  readonly text: string;
  /** The driver gave them as its reason. Otherwise they are its last complaints, which may be of other things. */
  readonly isReason: boolean;
  readonly wants: Want | undefined;
  /** The kinds of resource that they speak of. */
  readonly resources: readonly string[];
  /** Those of them that they ask for. One word, such as `channel`, may stand for several. */
  readonly asked: readonly string[];
}

/** Words that say nothing about which supplier is meant. */
const EMPTY = new Set(
  "supply gpio gpios regulator clock clocks clk controller phy phys names the get and for not default cpu codec platform".split(
    " ",
  ),
);

const LEAD_UP_LINES = 2;

export const plain = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, " ")
    .trim();

/** A "phy clock" is a clock, and a "clock for the phy" is one too. A GPIO is a GPIO, whatever it is for. */
function resourcesIn(text: string): Pick<Words, "resources" | "asked"> {
  const tail = text.search(/(?<!wait|waiting|look|looking) (?:for|of|from|in) |$/);
  const placesBy = (way: "spoken" | "vaguely") =>
    [...RESOURCES].flatMap(([resource, { [way]: pattern }]) => {
      const at = pattern ? text.search(pattern) : -1;
      return at < 0 ? [] : { resource, rank: at < tail ? at : -at };
    });
  const [spoken, vague] = [placesBy("spoken"), placesBy("vaguely")];
  const places = (spoken.length > 0 ? spoken : vague).sort((a, b) => b.rank - a.rank);
  const asked = places.filter(({ resource, rank }) => rank === places[0]?.rank || resource === "GPIO");
  return {
    resources: [...places, ...vague].map(({ resource }) => resource),
    asked: asked.map(({ resource }) => resource),
  };
}

const NO_WORDS: Words = { text: "", isReason: false, wants: undefined, resources: [], asked: [] };
const heard = memoised(readWords, new WeakMap<Sighting, Words>());

export const wordsOf = (sighting: Sighting | undefined): Words =>
  sighting && (sighting.reason.text || sighting.messages.length > 0) ? heard(sighting) : NO_WORDS;

const USES = /\b(?:enabl(?:e|ing)|prepare|power(?:ing)? ?(?:on|up)|(?:de ?)?assert|set(?:ting)?|lock)\b/;
const LOOKS_UP = /\b(?:get|getting|find|found|request|acquire|obtain|missing|no)\b/;

/** A driver that cannot switch a thing on has got it, so its supplier is there. */
export const hasGotIt = ({ text }: Words): boolean => USES.test(text) && !LOOKS_UP.test(text);

/** A reason is often only the last of several complaints, as an error is passed up. These are the others. */
export const leadUp = ({ messages, reasonAt }: Sighting): string[] =>
  messages.flatMap(({ message, order }) => {
    const isJustBefore = !!reasonAt && order < reasonAt.order && order >= reasonAt.order - LEAD_UP_LINES;
    const tone = toneOf(message);
    return order !== reasonAt?.order && (tone === "defers" || (tone === "complains" && isJustBefore))
      ? message
      : [];
  });

function readWords(sighting: Sighting): Words {
  const reason = sighting.state === "deferred" ? sighting.reason : undefined;
  const isReason = reason?.kind === "driver" || reason?.kind === "component";
  const complaints = reason && reason.kind !== "unknown" ? [] : sighting.messages;
  const said = complaints
    .map(({ message }) => message)
    .filter((each) => /defers|complains/.test(toneOf(each)));
  const given = reason?.kind === "driver" ? reason.message : reason?.text;
  const text = plain(((isReason && given) || said.slice(-2).join(" ")).replace(/^error -\w+: /, ""));
  const wants = reason?.kind === "driver" ? reason.wants : undefined;
  const words = { text, isReason, wants, ...resourcesIn(text) };
  if (!isReason || wants || words.resources.length > 0) return words;
  const telling = leadUp(sighting).findLast((each) => resourcesIn(plain(each)).resources.length > 0);
  if (!telling) return words;
  const before = plain(telling);
  return { text: `${before} ${text}`, isReason: toneOf(telling) === "defers", wants, ...resourcesIn(before) };
}

/**
 * How a driver's words bear on one of its links.
 *
 * - `names`: they name this very entry or supplier.
 * - `fits`: they ask for this kind of resource.
 * - `touches`: they speak of it, and ask for another kind.
 * - `silent`: they speak of no resource.
 * - `other`: they speak only of other things.
 */
export type Bearing = "names" | "fits" | "touches" | "silent" | "other";

export const pointsAt = (says: Bearing): boolean => says === "names" || says === "fits";

const endOf = ({ property, from }: BoardLink) =>
  /codec|platform/.exec(`${property} ${from.name}`)?.[0] ?? "cpu";

/** A subsystem's own phrase picks one entry of the tree. */
function isWanted(want: Want, link: BoardLink): boolean {
  const own = link.through ?? link;
  const has = (name: string | undefined) => own.entries.some((entry) => entry.name === name);
  switch (want.kind) {
    case "clock":
      if (own.property !== "clocks") return false;
      return want.name ? has(want.name) : own.entries.some(({ index }) => index === want.index);
    case "supply":
      return own.resource === "regulator" && has(want.name);
    case "dai":
      return has(want.link) && endOf(own) === want.role;
    case "pin":
      return own !== link && /pin group|GPIO/.test(own.resource);
    default:
      return false;
  }
}

export function bearing({ text, wants, resources, asked }: Words, link: BoardLink): Bearing {
  if (wants && isWanted(wants, link)) return "names";
  const { resource, target, from, consumer, entries } = link.through ?? link;
  // ASoC says which end of a link it lacks, even where it has no name for the component.
  const end = /\b(cpu|codec|platform) (?:dai|null)\b/.exec(text)?.[1];
  if (end && resource === "audio component" && link.property !== "dais" && end !== endOf(link))
    return "other";
  const names = [
    ...entries.map(({ name }) => name?.replace(/^.*,/, "")),
    target.name,
    from === consumer.node ? undefined : from.name,
    readString(target, "regulator-name"),
    ...[...target.properties.keys()].filter((each) => resource === "endpoint" && each.endsWith("-switch")),
    compatibles(target)[0]?.replace(/^.*,/, ""),
  ].map((name) => plain(name ?? ""));
  const name = names.find((each) => each.length > 1 && !EMPTY.has(each) && ` ${text} `.includes(` ${each} `));
  // A switch is reached through an endpoint, as a panel is.
  const kind = resource === "endpoint" && resources.includes("Type-C switch") ? "Type-C switch" : resource;
  const isListed = RESOURCES.has(kind);
  const isSpoken = isListed ? resources.includes(kind) : text.includes(plain(resource));
  if (name && isSpoken) return "names";
  // A supply that is called "pwm" is not what a driver means by its PWM.
  if (name && resourcesIn(text.replace(name, "")).resources.length === 0)
    return RESOURCES.get(asked[0] ?? "")?.spoken.exec(name)?.[0] === name ? "touches" : "names";
  if (!isSpoken) return resources.length > 0 ? "other" : "silent";
  return !isListed || asked.includes(kind) ? "fits" : "touches";
}

/** The same for all of a device's links. Beside the entry that a subsystem's phrase picks, no likeness of names counts. */
export function bearingsOn(words: Words, links: readonly BoardLink[]): Bearing[] {
  const { text, wants } = words;
  const picked = links.filter((link) => wants && isWanted(wants, link));
  return links.map((link) => {
    const says = text ? bearing(words, link) : "silent";
    return says === "names" && picked.length > 0 && !picked.includes(link) ? "fits" : says;
  });
}

import { groupBy } from "../group-by.js";
import { bestOf } from "./best-of.js";
import { chanceOf, type Explanation, type Key } from "./explanation.js";
import type { Fault } from "./faults/fault.js";
import type { Lead, Symptom } from "./leads.js";

/** Shares of all the stories for a group of symptoms. */
const SHARE = {
  /** What one story needs to be told alone. */
  single: 0.6,
  lastResort: 0.7,
  /** What a second story needs to be told beside the first, and what the two need together. */
  second: 0.2,
  pair: 0.75,
  /** A story with less is not worth a mention. */
  rival: 0.04,
};
const MOST_RIVALS = 8;

interface Story {
  readonly cover: ReadonlyMap<Symptom, Lead>;
  readonly fault: Fault | undefined;
  readonly share: number;
}

/** Every fault that could stand in for the chosen one of a group, each with its share of the chance. */
export function storiesFor(explanation: Explanation, chosen: Key, group: readonly Symptom[]): Story[] {
  const otherwise = new Map(
    group.map((symptom) => {
      const lead = explanation.best(symptom, chosen);
      return [symptom, lead ? explanation.score(lead) : -1000];
    }),
  );
  const scored = [...explanation.coverOf(group)].flatMap(([key, cover]) => {
    const fault = bestOf(cover.values(), ({ fit }) => fit)?.fault;
    if (cover.size * 2 <= group.length) return [];
    const price = key !== chosen && explanation.taken.has(key) ? 0 : Math.log(chanceOf(cover));
    const gains = [...cover].map(([symptom, { fit }]) => Math.log(fit) - (otherwise.get(symptom) ?? 0));
    return { cover, fault, score: gains.reduce((sum, gain) => sum + gain, price) };
  });
  scored.sort((a, b) => b.score - a.score);
  const top = scored[0]?.score ?? 0;
  const total = scored.reduce((sum, { score }) => sum + Math.exp(score - top), 0);
  return scored.map(({ cover, fault, score }) => ({ cover, fault, share: Math.exp(score - top) / total }));
}

/** The one story that stands out, or the two that do together, or none. */
export function toTell(stories: readonly Story[]): Story[] {
  const [first, second] = stories;
  if (!first) return [];
  const nearer = onTheWayTo(first, stories);
  const areFaults = !first.fault?.isLastResort && !second?.fault?.isLastResort;
  if (second && areFaults && second.share >= SHARE.second && first.share + second.share >= SHARE.pair)
    return [first, nearer && pathOf(second)[0]?.on === pathOf(first)[0]?.on ? nearer : second];
  if (first.share < (first.fault?.isLastResort ? SHARE.lastResort : SHARE.single)) return nearestIn(stories);
  return nearer ? [first, nearer] : [first];
}

const pathOf = ({ cover }: Story) => cover.values().next().value?.path ?? [];

/** One device's word is too little to pass over its own supplier for a guess further up. */
function onTheWayTo(story: Story, stories: readonly Story[]): Story | undefined {
  const [step, next] = pathOf(story);
  if (!next || story.cover.size > 1 || !story.fault?.isGuess || !step?.waiter.isInTrouble) return undefined;
  return stories.find((each) => each.fault && pathOf(each).length === 1 && pathOf(each)[0]?.on === step.on);
}

/** Stories that differ only in how far up one supplier's chain the fault is agree that this supplier is not bound. */
function nearestIn(stories: readonly Story[]): Story[] {
  const chains = [...groupBy(stories, (story) => pathOf(story)[0]?.on).values()];
  const chain = chains.find((each) => each.reduce((sum, { share }) => sum + share, 0) >= SHARE.pair);
  return chain?.filter((story) => pathOf(story).length === 1) ?? [];
}

/** Among many that are alike, as the parts of a large sound card are, none has much of a share. */
export function rivalsAmong(stories: readonly Story[]): Fault[] {
  const least = Math.min(SHARE.rival, (stories[0]?.share ?? 0) / 2);
  return stories
    .flatMap(({ share, fault }) => (fault && share >= least && !fault.isLastResort ? fault : []))
    .slice(0, MOST_RIVALS);
}

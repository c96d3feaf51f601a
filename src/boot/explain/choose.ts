import { Digraph } from "../../linux/board/cycles.js";
import { bestOf, groupBy } from "./collections.js";
import type { Fault } from "./faults/fault.js";
import type { Lead, Symptom } from "./leads.js";
import type { Subject } from "./scene.js";

/** What accounts for one symptom. */
export interface Choice {
  readonly symptom: Symptom;
  /** One, or two that the input cannot tell apart. */
  readonly leads: readonly Lead[];
  /** No story stands out, and the lead is only the symptom's own. */
  readonly isOpen: boolean;
  /** The faults that fit, the likeliest first. */
  readonly rivals: readonly Fault[];
}

/** Shares of all the stories for a group of symptoms. */
const SHARE = {
  /** What one story needs to be told alone. */
  single: 0.55,
  lastResort: 0.7,
  /** What a second story needs to be told beside the first, and what the two need together. */
  second: 0.2,
  pair: 0.7,
  /** A story with less is not worth a mention. */
  rival: 0.04,
};
const CLOSES_RING = 0.3;
const MOST_RIVALS = 8;
const MOST_REPAIRS = 4;

type Key = string | Subject;

const keyIn = ({ price }: Lead): Key | undefined => price?.key;
const endOf = ({ path }: Lead): Subject | undefined => path.at(-1)?.on;

/** The leads of each symptom, and the faults that are taken to be there. Scores are logarithms of chances. */
class Explanation {
  readonly taken = new Set<Key>();

  constructor(readonly leads: ReadonlyMap<Symptom, readonly Lead[]>) {}

  /** A fault that is taken already costs nothing more. */
  score({ fit, price }: Lead): number {
    return Math.log(fit * (!price || this.taken.has(price.key) ? 1 : price.chance));
  }

  best(symptom: Symptom, without?: Key): Lead | undefined {
    const leads = this.leads.get(symptom) ?? [];
    return bestOf(without ? leads.filter((lead) => keyIn(lead) !== without) : leads, (lead) =>
      this.score(lead),
    );
  }

  /** For each fault, the best lead to it from each of these symptoms. */
  coverOf(symptoms: readonly Symptom[]): Map<Key, Map<Symptom, Lead>> {
    const covers = new Map<Key, Map<Symptom, Lead>>();
    for (const symptom of symptoms) {
      for (const lead of this.leads.get(symptom) ?? []) {
        const key = keyIn(lead);
        if (key === undefined) continue;
        const cover = covers.get(key) ?? new Map<Symptom, Lead>();
        if (lead.fit > (cover.get(symptom)?.fit ?? 0)) covers.set(key, cover.set(symptom, lead));
      }
    }
    return covers;
  }
}

const chanceOf = (cover: ReadonlyMap<Symptom, Lead>): number =>
  bestOf(cover.values(), ({ price }) => price?.chance ?? 0)?.price?.chance ?? 0;

/**
 * The fewest faults that cover the symptoms. Each symptom starts with its own best story. A fault is then taken
 * wherever paying for it once beats those stories, the greatest gain first.
 */
function explain(leads: ReadonlyMap<Symptom, readonly Lead[]>): Explanation {
  const explanation = new Explanation(leads);
  const symptoms = [...leads.keys()];
  const scores = new Map(
    symptoms.map((each) => [each, explanation.score(explanation.best(each) ?? each.own)]),
  );
  const gainOf = (cover: ReadonlyMap<Symptom, Lead>) =>
    [...cover].reduce(
      (gain, [symptom, { fit }]) => gain + Math.max(0, Math.log(fit) - (scores.get(symptom) ?? 0)),
      Math.log(chanceOf(cover)),
    );
  const shared = [...explanation.coverOf(symptoms)]
    .filter(([, cover]) => cover.size > 1)
    .map(([key, cover]) => ({ key, cover, gain: gainOf(cover) }));
  for (const { key, cover } of shared.sort((a, b) => b.gain - a.gain)) {
    if (gainOf(cover) <= 1e-9) continue;
    explanation.taken.add(key);
    for (const [symptom, { fit }] of cover)
      scores.set(symptom, Math.max(Math.log(fit), scores.get(symptom) ?? 0));
  }
  return explanation;
}

/** Symptoms that only account for each other need a ring of firm waits. This finds the weak lead in other rings. */
function weakLeadsInRings(explanation: Explanation): Lead[] {
  const chosen = [...explanation.leads.keys()].flatMap((symptom) => {
    const lead = explanation.best(symptom);
    const end = lead && !lead.fault && endOf(lead);
    return end ? { from: symptom.subject, end, lead } : [];
  });
  const graph = new Digraph<Subject>();
  for (const { from, end } of chosen) graph.addEdge(from, end);
  const inOneRing = graph.findCycles();
  const steps = new Map(chosen.map((step) => [step.from, step]));
  const weak: Lead[] = [];
  for (const { from, end } of steps.values()) {
    if (!inOneRing(from, end)) continue;
    const ring: Lead[] = [];
    for (let step = steps.get(from); step && steps.delete(step.from); step = steps.get(step.end))
      ring.push(step.lead);
    const loose = ring.filter(({ path }) => path.some(({ hold }) => hold === "loose"));
    const weakest = bestOf(loose, ({ fit }) => -fit);
    // Where the kernel names all the other steps, one good guess closes the ring.
    const isClosed = ring.every((lead) =>
      lead === weakest ? lead.fit >= CLOSES_RING : lead.path[0]?.hold === "named",
    );
    if (weakest && !(isClosed && ring.length > 1)) weak.push(weakest);
  }
  return weak;
}

interface Story {
  readonly cover: ReadonlyMap<Symptom, Lead>;
  readonly fault: Fault | undefined;
  readonly share: number;
}

/** Every fault that could stand in for the chosen one of a group, each with its share of the chance. */
function storiesFor(explanation: Explanation, chosen: Key, group: readonly Symptom[]): Story[] {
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
function toTell([first, second]: readonly Story[]): Story[] {
  if (!first) return [];
  const areFaults = !first.fault?.isLastResort && !second?.fault?.isLastResort;
  if (second && areFaults && second.share >= SHARE.second && first.share + second.share >= SHARE.pair)
    return [first, second];
  return first.share >= (first.fault?.isLastResort ? SHARE.lastResort : SHARE.single) ? [first] : [];
}

/** The best explanation of the whole boot, as what accounts for each symptom. */
export function choose(symptoms: readonly Symptom[]): Choice[] {
  let explanation = explain(new Map(symptoms.map((each) => [each, each.leads])));
  for (let repairs = 0; repairs < MOST_REPAIRS; repairs++) {
    const weak = new Set(weakLeadsInRings(explanation));
    if (weak.size === 0) break;
    const rest = [...explanation.leads].map(
      ([each, leads]) => [each, leads.filter((lead) => !weak.has(lead))] as const,
    );
    explanation = explain(new Map(rest));
  }

  const best = new Map(symptoms.map((each) => [each, explanation.best(each) ?? each.own]));
  const groups = groupBy(symptoms, (each) => keyIn(best.get(each) ?? each.own));
  return [...groups].flatMap(([key, group]) => {
    const stories = key === undefined ? [] : storiesFor(explanation, key, group);
    const told = toTell(stories);
    const rivals = stories
      .flatMap(({ share, fault }) => (fault && share >= SHARE.rival && !fault.isLastResort ? fault : []))
      .slice(0, MOST_RIVALS);
    return group.map((symptom): Choice => {
      const leads = told.flatMap(({ cover }) => cover.get(symptom) ?? []);
      const fallback = key === undefined ? best.get(symptom) : undefined;
      return {
        symptom,
        leads: leads.length > 0 ? leads : [fallback ?? symptom.own],
        isOpen: !fallback && leads.length === 0,
        rivals,
      };
    });
  });
}

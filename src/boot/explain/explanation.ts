import { bestOf } from "./best-of.js";
import type { Lead, Symptom } from "./leads.js";
import type { Subject } from "./scene.js";

export type Key = string | Subject;

export const keyIn = ({ price }: Lead): Key | undefined => price?.key;

/** The leads of each symptom, and the faults that are taken to be there. Scores are logarithms of chances. */
export class Explanation {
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

export const chanceOf = (cover: ReadonlyMap<Symptom, Lead>): number =>
  bestOf(cover.values(), ({ price }) => price?.chance ?? 0)?.price?.chance ?? 0;

/**
 * The fewest faults that cover the symptoms. Each symptom starts with its own best story. A fault is then taken
 * wherever paying for it once beats those stories, the greatest gain first.
 */
export function explain(leads: ReadonlyMap<Symptom, readonly Lead[]>): Explanation {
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

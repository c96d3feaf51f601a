import { Digraph } from "../../linux/board/cycles.js";
import { groupBy } from "../group-by.js";
import { bestOf } from "./best-of.js";
import { type Explanation, explain, keyIn } from "./explanation.js";
import type { Fault } from "./faults/fault.js";
import type { Lead, Symptom } from "./leads.js";
import { labelOf, type Subject } from "./scene.js";
import { rivalsAmong, storiesFor, toTell } from "./stories.js";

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

/** The fit that a guess needs to close a ring. */
const CLOSES_RING = 0.3;

/** Most rings of guesses are broken by some driver in a way that the board does not know. */
const RING = 0.02;

const MOST_REPAIRS = 4;

const endOf = ({ path }: Lead): Subject | undefined => path.at(-1)?.on;

/** Symptoms account for each other at no cost only in a ring of firm waits. This finds the weak lead in other rings. */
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
    // Where the kernel names the other steps, but for those from a child to its parent, one good guess closes the ring.
    const others = ring.filter(
      (lead) => lead !== weakest && lead.path.some(({ through }) => through !== "parent"),
    );
    const isClosed =
      (weakest?.fit ?? 0) >= CLOSES_RING &&
      others.length > 0 &&
      others.every(({ path }) => path[0]?.hold === "named");
    if (weakest && !isClosed && !ring.some(isPriced)) weak.push(weakest);
  }
  return weak;
}

const isPriced = ({ price }: Lead): boolean => price?.chance === RING;

/** A ring is a story like any other if its weak lead is all references in the tree. A parent's wait for its child is none. */
function atAPrice(lead: Lead): Lead[] {
  const key = `a ring through ${lead.path.map(({ on }) => labelOf(on)).join()}`;
  const isStated = lead.path.every(({ link }) => link);
  return isStated ? [{ ...lead, price: { key, chance: RING } }] : [];
}

/** The best explanation of the whole boot, as what accounts for each symptom. */
export function choose(symptoms: readonly Symptom[]): Choice[] {
  let explanation = explain(new Map(symptoms.map((each) => [each, each.leads])));
  for (let repairs = 0; repairs < MOST_REPAIRS; repairs++) {
    const weak = new Set(weakLeadsInRings(explanation));
    if (weak.size === 0) break;
    const rest = [...explanation.leads].map(
      ([each, leads]) => [each, leads.flatMap((lead) => (weak.has(lead) ? atAPrice(lead) : lead))] as const,
    );
    explanation = explain(new Map(rest));
  }

  const best = new Map(symptoms.map((each) => [each, explanation.best(each) ?? each.own]));
  const groups = groupBy(symptoms, (each) => keyIn(best.get(each) ?? each.own));
  return [...groups].flatMap(([key, group]) => {
    const stories = key === undefined ? [] : storiesFor(explanation, key, group);
    const told = toTell(stories);
    const rivals = rivalsAmong(stories);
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

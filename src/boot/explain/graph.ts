import { Digraph } from "../../linux/board/cycles.js";
import { groupBy } from "../group-by.js";
import type { Choice } from "./choose.js";
import type { Fault } from "./faults/fault.js";
import type { Subject } from "./scene.js";
import type { Wait } from "./waits/wait.js";

/** Stands for the property through which a device hangs from another that has the same reason. */
export const THE_SAME_THING = "the same thing";

interface Root {
  readonly fault: Fault;
  readonly rivals: Set<Fault>;
}

/** The waits and the faults of an explanation, as far as they bear on a device that is in trouble. */
export function graphOf(choices: readonly Choice[]) {
  const bySubject = new Map(choices.map((choice) => [choice.symptom.subject, choice]));
  const reached = new Set(
    choices.flatMap(({ symptom }) =>
      symptom.isPresumed || symptom.subject.isInTrouble ? symptom.subject : [],
    ),
  );
  const roots = new Map<Subject, Root>();
  const waits = new Set<Wait>();
  const firstWithReason = new Map<string | undefined, Subject>();
  for (const subject of reached) {
    const { symptom, leads = [], rivals = [], isOpen } = bySubject.get(subject) ?? {};
    // With suspects in view, the device that waits is not to blame.
    for (const { path, fault } of leads.filter(({ fault }) => !(isOpen && fault?.isLastResort))) {
      for (const wait of path) waits.add(wait);
      const on = fault?.counts && firstWithReason.get(fault.key);
      if (!fault) reached.add(path.at(-1)?.on ?? subject);
      else if (on) waits.add({ waiter: subject, on, hold: "loose", fit: 1, through: THE_SAME_THING });
      else {
        if (fault.counts) firstWithReason.set(fault.key, subject);
        const root = roots.get(fault.subject) ?? { fault, rivals: new Set() };
        for (const rival of rivals) if ((rival.key ?? rival) !== (fault.key ?? fault)) root.rivals.add(rival);
        roots.set(fault.subject, root);
      }
    }
    for (const wait of symptom?.holds ?? []) {
      waits.add(wait);
      reached.add(wait.on);
    }
  }
  return { roots, waits: [...waits] };
}

/** The rings of waits that nothing outside them accounts for, or that are sure whatever else is wrong. */
export function ringsIn(waits: readonly Wait[], roots: ReadonlyMap<Subject, Root>) {
  const graph = new Digraph<Subject>();
  const waitsOf = groupBy(waits, ({ waiter }) => waiter);
  for (const { waiter, on } of waits) if (waitsOf.has(on)) graph.addEdge(waiter, on);
  const inOneRing = graph.findCycles();
  const done = new Set<Subject>();
  return waits.flatMap(({ waiter, on }) => {
    if (done.has(waiter) || !inOneRing(waiter, on)) return [];
    const members = new Set([waiter]);
    const [inner, outer]: [Wait[], Wait[]] = [[], []];
    for (const member of members) {
      done.add(member);
      for (const wait of waitsOf.get(member) ?? []) {
        const isInner = inOneRing(waiter, wait.on);
        (isInner ? inner : outer).push(wait);
        if (isInner) members.add(wait.on);
      }
    }
    const isProven = inner.every(({ isSure, waiter }) => isSure && waiter.sighting?.verdict !== "uncertain");
    const hasWayOut = outer.length > 0 || [...members].some((member) => roots.has(member));
    return isProven || !hasWayOut ? { members: [...members], isProven } : [];
  });
}

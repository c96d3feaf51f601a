import type { ChainLink, Evidence } from "./diagnosis.js";
import { labelOf, type Subject } from "./scene.js";
import { cite } from "./timeline.js";
import type { Wait } from "./wait.js";

export type Edge = Wait & { readonly waiter: Subject };

/** Each victim once, at its shortest distance from the root, in the order of a printed tree. */
export function spanningTree(
  root: Subject,
  waiters: ReadonlyMap<Subject, readonly Edge[]>,
): { edge: Edge; depth: number }[] {
  const children = new Map<Subject, Edge[]>([[root, []]]);
  let closesRing = false;
  for (const [subject, mine] of children) {
    for (const edge of (waiters.get(subject) ?? []).toSorted((a, b) =>
      labelOf(a.waiter) < labelOf(b.waiter) ? -1 : 1,
    )) {
      if (children.has(edge.waiter) && (edge.waiter !== root || closesRing)) continue;
      if (edge.waiter === root) closesRing = true;
      else children.set(edge.waiter, []);
      mine.push(edge);
    }
  }
  const rows: { edge: Edge; depth: number }[] = [];
  const below = (subject: Subject, depth: number) =>
    (children.get(subject) ?? []).map((edge) => ({ edge, depth })).reverse();
  const stack = below(root, 1);
  for (let row = stack.pop(); row; row = stack.pop()) {
    rows.push(row);
    if (row.edge.waiter !== root) stack.push(...below(row.edge.waiter, row.depth + 1));
  }
  return rows;
}

/** The line that says what a device waits for. */
export function evidenceFor({ sighting }: Subject): Evidence | null {
  const moment =
    sighting?.state === "deferred"
      ? (sighting.reasonAt ?? sighting.since)
      : (sighting?.gaveUp ?? sighting?.since);
  return moment ? cite(moment) : null;
}

export function chainLink({ waiter, on, basis, link, certainty }: Edge, depth: number): ChainLink {
  const state = waiter.sighting?.state;
  const isParent = basis === "parent" || (basis === "elimination" && !link);
  return {
    device: waiter.name ?? null,
    node: waiter.path ?? null,
    depth,
    waitsFor: labelOf(on),
    through: isParent ? "parent" : (link?.property ?? null),
    state: state === "deferred" ? state : state === "failed" || state === "rejected" ? "failed" : "absent",
    certainty,
    evidence: evidenceFor(waiter),
  };
}

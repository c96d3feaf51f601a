import { reasonLine } from "./cite.js";
import type { ChainLink } from "./diagnosis.js";
import { labelOf, type Subject } from "./scene.js";
import type { Wait } from "./waits/wait.js";

export interface Row {
  readonly wait: Wait;
  readonly depth: number;
}

/**
 * Each victim once, at its shortest distance from the root, in the order of a printed tree. Beyond the root's
 * own waiters, only those are taken that `hasRoom` for one more cause.
 */
export function spanningTree(
  root: Subject,
  waitsOn: (subject: Subject) => readonly Wait[],
  hasRoom: (subject: Subject) => boolean,
): Row[] {
  const children = new Map<Subject, Wait[]>([[root, []]]);
  let closesRing = false;
  for (const [subject, mine] of children) {
    for (const wait of subject === root || hasRoom(subject) ? waitsOn(subject) : []) {
      if (children.has(wait.waiter) && (wait.waiter !== root || closesRing)) continue;
      if (wait.waiter === root) closesRing = true;
      else children.set(wait.waiter, []);
      mine.push(wait);
    }
  }
  const rows: Row[] = [];
  const stack: Row[] = [];
  const descend = (subject: Subject, depth: number) => {
    for (const wait of children.get(subject)?.toReversed() ?? []) stack.push({ wait, depth });
  };
  descend(root, 1);
  for (let row = stack.pop(); row; row = stack.pop()) {
    rows.push(row);
    if (row.wait.waiter !== root) descend(row.wait.waiter, row.depth + 1);
  }
  return rows;
}

export function chainLink({ wait: { waiter, on, through, isSure }, depth }: Row): ChainLink {
  const { state, verdict, gaveUp } = waiter.sighting ?? {};
  const hasFailed = state === "failed" || state === "rejected" || gaveUp;
  return {
    device: waiter.name ?? null,
    node: waiter.path ?? null,
    depth,
    waitsFor: labelOf(on),
    through: through ?? null,
    state: state === "deferred" ? state : hasFailed ? "failed" : "absent",
    certainty: isSure && verdict !== "uncertain" ? "proven" : "likely",
    evidence: reasonLine(waiter.sighting),
  };
}

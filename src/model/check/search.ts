import type { KernelState } from "../../../machines/kernel/state.js";
import { nextCall } from "../../../machines/kernel/thread.js";
import { deadlocked } from "../../../machines/step.js";
import { findFairCycle } from "./fair-cycle.js";
import { brokenInvariant } from "./invariants.js";
import type { Model } from "./model.js";
import type { PropertyWatch } from "./properties.js";
import { StateGraph } from "./state-graph.js";
import { strandedIn } from "./stranded.js";

export interface Progress {
  readonly states: number;
  /** Of those, the ones that are still to be expanded. */
  readonly queued: number;
}

export interface Limits {
  readonly maxStates: number;
  /** Called every so often. The search is cut short if it returns `false`. */
  readonly onProgress?: ((progress: Progress) => unknown) | undefined;
}

/** A violation, with the threads that move on the way to it. */
export interface Finding {
  readonly kind: "stranded" | "livelock" | "invariant";
  /** The invariant's. */
  readonly name?: string;
  readonly devices?: readonly string[];
  readonly stem: readonly string[];
  readonly cycle?: readonly string[];
}

export interface Searched {
  readonly states: number;
  readonly finding: Finding | undefined;
  readonly isCutShort: boolean;
}

const PROGRESS_EVERY = 256;
/** Cycles are also looked for as the graph grows, since a scenario that has one may have no end of states. */
const FIRST_CYCLE_SEARCH = 256;
const CYCLE_SEARCH_GROWTH = 4;

function flawIn(
  model: Model,
  state: KernelState,
  atRest: boolean,
  properties: PropertyWatch,
): Omit<Finding, "stem"> | undefined {
  const broken = brokenInvariant(state);
  if (broken) return { kind: "invariant", ...broken };
  const blocked = atRest ? deadlocked(state.threads).flatMap((thread) => nextCall(thread) ?? []) : [];
  if (blocked.length > 0) {
    return {
      kind: "invariant",
      name: "threads do not deadlock",
      devices: blocked.flatMap((call) => ("device" in call ? call.device : [])),
    };
  }
  const name = properties.observe(state, atRest);
  if (name !== undefined) return { kind: "invariant", name };
  if (!atRest) return undefined;
  const devices = strandedIn(model, state);
  if (devices.length > 0) return { kind: "stranded", devices };
  const roots = state.threads.map(nextCall).flatMap((call) => (call?.type === "awaitRoot" ? call.root : []));
  return roots.length > 0 ? { kind: "invariant", name: "the root device binds", devices: roots } : undefined;
}

/** Breadth first, so that the way to what it finds is a shortest one. */
export function search(model: Model, properties: PropertyWatch, { maxStates, onProgress }: Limits): Searched {
  const graph = new StateGraph(model.keyOf(model.initial));
  const result = (finding: Finding | undefined, isCutShort = false) => ({
    states: graph.size,
    finding,
    isCutShort,
  });
  const livelock = (): Finding | undefined => {
    const lasso = findFairCycle(graph);
    return lasso && { kind: "livelock", ...lasso };
  };
  const mayGoOn = () =>
    graph.size <= maxStates &&
    (graph.expanded % PROGRESS_EVERY > 0 ||
      onProgress?.({ states: graph.size, queued: graph.size - graph.expanded }) !== false);

  let nextCycleSearch = FIRST_CYCLE_SEARCH;
  for (let level = [model.initial]; level.length > 0; ) {
    const below: KernelState[] = [];
    level.reverse();
    for (let state = level.pop(); state; state = level.pop()) {
      if (!mayGoOn()) {
        const found = livelock();
        return result(found, !found);
      }
      const threads = model.enabled(state);
      const flaw = flawIn(model, state, threads.length === 0, properties);
      if (flaw) return result({ ...flaw, stem: graph.pathTo(graph.expanded) });
      for (const thread of threads) {
        const { state: next, moved } = model.next(state, thread);
        if (graph.addEdge(moved, model.keyOf(next))) below.push(next);
      }
      graph.endExpansion();
      if (graph.expanded < nextCycleSearch) continue;
      nextCycleSearch *= CYCLE_SEARCH_GROWTH;
      const found = livelock();
      if (found) return result(found);
    }
    level = below;
  }
  return result(livelock());
}

import type { Edge, StateGraph } from "./state-graph.js";

type States = ReadonlySet<number>;

/**
 * The strongly connected components among `states` that have a cycle, by Tarjan's method without recursion.
 */
function componentsOf(
  graph: StateGraph,
  states: Iterable<number>,
  has: (state: number) => boolean,
): States[] {
  const order = new Map<number, number>();
  const open: number[] = [];
  const components: States[] = [];
  const enter = (state: number) => {
    order.set(state, order.size);
    open.push(state);
    return { state, low: order.size - 1, edges: graph.edgesOf(state) };
  };
  for (const root of states) {
    const path = order.has(root) ? [] : [enter(root)];
    for (let at = path.at(-1); at; at = path.at(-1)) {
      const to = at.edges.pop()?.to;
      if (to !== undefined) {
        if (order.has(to)) at.low = Math.min(at.low, order.get(to) as number);
        else if (has(to)) path.push(enter(to));
        continue;
      }
      path.pop();
      const { state, low } = at;
      const parent = path.at(-1);
      if (parent) parent.low = Math.min(parent.low, low);
      if (low !== order.get(state)) continue;
      const members = open.splice(open.lastIndexOf(state));
      for (const member of members) order.set(member, Number.POSITIVE_INFINITY);
      if (members.length > 1 || graph.edgesOf(state).some((edge) => edge.to === state))
        components.push(new Set(members));
    }
  }
  return components;
}

/**
 * The components in which a run can stay for ever and starve nobody: each thread that could move somewhere in
 * one also moves within it. States where a starved thread could move are cut out, and the rest is split
 * again.
 */
function fairComponents(graph: StateGraph): States[] {
  const { expanded } = graph;
  const fair: States[] = [];
  const candidates = componentsOf(graph, Array(expanded).keys(), (state) => state < expanded);
  for (let component = candidates.pop(); component; component = candidates.pop()) {
    const moving = new Set<string>();
    for (const state of component) {
      for (const { moved, to } of graph.edgesOf(state)) {
        if (component.has(to)) for (const thread of moved) moving.add(thread);
      }
    }
    const kept = new Set(
      [...component].filter((state) => graph.edgesOf(state).every(({ thread }) => moving.has(thread))),
    );
    if (kept.size === component.size) fair.push(component);
    else for (const part of componentsOf(graph, kept, (state) => kept.has(state))) candidates.push(part);
  }
  return fair;
}

/** A shortest walk within a component that ends with a wanted edge. */
function walk(graph: StateGraph, within: States, from: number, isWanted: (edge: Edge) => boolean): Edge[] {
  const ways = new Map<number, Edge[]>([[from, []]]);
  for (const [state, way] of ways) {
    for (const edge of graph.edgesOf(state)) {
      if (!within.has(edge.to)) continue;
      if (isWanted(edge)) return [...way, edge];
      if (!ways.has(edge.to)) ways.set(edge.to, [...way, edge]);
    }
  }
  throw new Error("a fair component lacks an edge that it must have");
}

export interface Lasso {
  /** The threads that move, up to the cycle. */
  readonly stem: readonly string[];
  readonly cycle: readonly string[];
}

/** A short run that goes on for ever under fair scheduling, if the expanded states hold one. */
export function findFairCycle(graph: StateGraph): Lasso | undefined {
  const firstOf = (states: States) => [...states].reduce((a, b) => Math.min(a, b));
  const [nearest] = fairComponents(graph)
    .map((states) => ({ states, start: firstOf(states) }))
    .sort((a, b) => a.start - b.start);
  if (!nearest) return undefined;
  const { states, start } = nearest;
  const cycle: Edge[] = [];
  for (;;) {
    const at = cycle.at(-1)?.to ?? start;
    const passed = [start, ...cycle.map(({ to }) => to)];
    const starved = new Set(passed.flatMap((state) => graph.edgesOf(state).map(({ thread }) => thread)));
    for (const thread of cycle.flatMap(({ moved }) => moved)) starved.delete(thread);
    if (starved.size === 0 && at === start)
      return { stem: graph.pathTo(start), cycle: cycle.map(({ thread }) => thread) };
    cycle.push(
      ...walk(graph, states, at, ({ moved, to }) =>
        starved.size > 0 ? moved.some((thread) => starved.has(thread)) : to === start,
      ),
    );
  }
}

/** A directed graph that can say which of its edges lie on a cycle. */
export class Digraph<Vertex> {
  readonly #successors = new Map<Vertex, Vertex[]>();

  addEdge(from: Vertex, to: Vertex): void {
    const successors = this.#successors.get(from);
    if (successors) successors.push(to);
    else this.#successors.set(from, [to]);
  }

  /** A test for whether two vertices reach each other. Tarjan's algorithm, with a stack of its own. */
  findCycles(): (a: Vertex, b: Vertex) => boolean {
    interface Visit {
      readonly order: number;
      readonly successors: readonly Vertex[];
      next: number;
      lowest: number;
      component: number | undefined;
    }
    const visits = new Map<Vertex, Visit>();
    const unassigned: Visit[] = [];
    const path: Visit[] = [];
    const enter = (vertex: Vertex) => {
      const order = visits.size;
      const successors = this.#successors.get(vertex) ?? [];
      const visit: Visit = { order, successors, next: 0, lowest: order, component: undefined };
      visits.set(vertex, visit);
      unassigned.push(visit);
      path.push(visit);
    };
    for (const start of this.#successors.keys()) {
      if (!visits.has(start)) enter(start);
      for (let visit = path.at(-1); visit; visit = path.at(-1)) {
        const successor = visit.successors[visit.next];
        if (successor === undefined) {
          path.pop();
          if (visit.lowest < visit.order) continue;
          for (const member of unassigned.splice(unassigned.lastIndexOf(visit)))
            member.component = visit.order;
          continue;
        }
        const seen = visits.get(successor);
        if (!seen) {
          enter(successor);
          continue;
        }
        if (seen.component === undefined) visit.lowest = Math.min(visit.lowest, seen.lowest);
        visit.next++;
      }
    }
    return (a, b) => visits.has(a) && visits.get(a)?.component === visits.get(b)?.component;
  }
}

export interface Edge {
  /** The thread that was chosen. */
  readonly thread: string;
  /** With those that moved along with it. */
  readonly moved: readonly string[];
  readonly to: number;
}

/**
 * The states that a breadth-first search has found, by number, with the edges of those that it has expanded.
 */
export class StateGraph {
  private readonly numbers = new Map<string, number>();
  /** The edge by which each state was first reached. */
  private readonly reachedFrom: number[] = [];
  private readonly reachedBy: string[] = [];
  /** The edges of state `n` are those from `firstEdge[n]` up to `firstEdge[n + 1]`. */
  private readonly firstEdge = [0];
  private readonly targets: number[] = [];
  private readonly movers: (readonly string[])[] = [];
  /** There are few different lists of threads, and many edges. */
  private readonly sharedMovers = new Map<string, readonly string[]>();

  constructor(firstKey: string) {
    this.add(firstKey, "");
  }

  get size(): number {
    return this.numbers.size;
  }

  /** States are expanded in order, so this is also the number of the one that is being expanded. */
  get expanded(): number {
    return this.firstEdge.length - 1;
  }

  /** Adds an edge from the state that is being expanded. True if it leads to a new state. */
  addEdge(moved: readonly string[], key: string): boolean {
    const known = this.numbers.get(key);
    this.targets.push(known ?? this.add(key, moved[0] as string));
    const label = moved.join("\0");
    if (!this.sharedMovers.has(label)) this.sharedMovers.set(label, moved);
    this.movers.push(this.sharedMovers.get(label) ?? moved);
    return known === undefined;
  }

  endExpansion(): void {
    this.firstEdge.push(this.targets.length);
  }

  edgesOf(state: number): Edge[] {
    const edges = [];
    for (let at = this.firstEdge[state] ?? 0; at < (this.firstEdge[state + 1] ?? 0); at++) {
      const moved = this.movers[at] as readonly string[];
      edges.push({ thread: moved[0] as string, moved, to: this.targets[at] as number });
    }
    return edges;
  }

  /** The threads that move on a shortest way from the first state. */
  pathTo(state: number): string[] {
    const path = [];
    for (let at = state; at > 0; at = this.reachedFrom[at] ?? 0) path.push(this.reachedBy[at] as string);
    return path.reverse();
  }

  private add(key: string, thread: string): number {
    this.numbers.set(key, this.size);
    this.reachedFrom.push(this.expanded);
    this.reachedBy.push(thread);
    return this.size - 1;
  }
}

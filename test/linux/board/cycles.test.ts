import fc from "fast-check";
import { expect, it } from "vitest";
import { Digraph } from "../../../src/linux/board/cycles.js";

it("puts two vertices on one cycle exactly when each reaches the other", () => {
  const vertex = fc.nat(7);
  fc.assert(
    fc.property(fc.array(fc.tuple(vertex, vertex), { maxLength: 16, size: "max" }), (edges) => {
      const graph = new Digraph<number>();
      for (const [from, to] of edges) graph.addEdge(from, to);
      const inOneCycle = graph.findCycles();
      const reaches = (start: number, goal: number) => {
        const seen = new Set([start]);
        for (const each of seen) for (const [from, to] of edges) if (from === each) seen.add(to);
        return seen.has(goal);
      };
      for (const [from, to] of edges) expect(inOneCycle(from, to)).toBe(reaches(to, from));
    }),
    { seed: 1, numRuns: 500 },
  );
});

it("follows a ring that is longer than the call stack is deep", () => {
  const length = 50_000;
  const graph = new Digraph<number>();
  for (let i = 0; i < length; i++) graph.addEdge(i, (i + 1) % length);
  expect(graph.findCycles()(0, length / 2)).toBe(true);
});

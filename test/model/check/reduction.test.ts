import fc from "fast-check";
import { expect, test } from "vitest";
import { findFairCycle } from "../../../src/model/check/fair-cycle.js";
import { Model } from "../../../src/model/check/model.js";
import { StateGraph } from "../../../src/model/check/state-graph.js";
import { coreStateOf } from "../../../src/model/core/core-state.js";
import { planOf } from "../../../src/model/scenario/plan.js";
import { example, scenarioOf, steps } from "../../support/run.js";
import { anyScenario, SEEDED } from "../../support/scenarios.js";

/** RUNS sets how many random scenarios are tried, for a longer look than the suite takes. */
const RUNS = Number(process.env.RUNS ?? 30);
const MOST_STATES = Number(process.env.RUNS ? 150_000 : 4_000);

/**
 * All that a search can conclude: where runs end, whether one never does and, if watched, every state on the
 * way.
 */
function explore(scenario, options, { reduce, watchesStates }, most = Number.POSITIVE_INFINITY) {
  const model = new Model(planOf(scenario, options), { reduce, watchesStates });
  const graph = new StateGraph(model.keyOf(model.initial));
  const views = new Set();
  const queue = [model.initial];
  for (const state of queue) {
    if (graph.size > most) return undefined;
    const threads = model.enabled(state);
    if (threads.length === 0 || watchesStates) {
      const { devices, pending, active, probeCount, dpmOrder } = coreStateOf(state);
      const links = state.devices
        .flatMap(({ record }) => record.suppliers.map((link) => JSON.stringify(link)))
        .sort();
      const view = [Object.entries(devices).sort(), pending, active, probeCount, watchesStates && dpmOrder];
      views.add(JSON.stringify(view));
      if (threads.length === 0) views.add(JSON.stringify(["at rest", view, links, state.threads.length]));
    }
    for (const thread of threads) {
      const next = model.next(state, thread);
      if (graph.addEdge(next.moved, model.keyOf(next.state))) queue.push(next.state);
    }
    graph.endExpansion();
  }
  return {
    states: graph.size,
    conclusions: { views: [...views].sort(), loops: findFairCycle(graph) !== undefined },
  };
}

function compare(scenario, options, watchesStates, most) {
  const full = explore(scenario, options, { reduce: false, watchesStates }, most);
  if (!full) return false;
  const reduced = explore(scenario, options, { reduce: true, watchesStates });
  expect(reduced.conclusions).toEqual(full.conclusions);
  expect(reduced.states).toBeLessThan(full.states);
  return true;
}

const twoOfTheStorm = () => {
  const storm = example("storm.json");
  return {
    ...storm,
    steps: steps("late-init", "add-device mmc0", "add-device mmc1", "add-driver mmc &", "unblock"),
  };
};

const stuckInFlush = () =>
  scenarioOf(
    { pmic: { needs: ["clock"], children: ["rtc"], childrenFirst: true }, rtc: {}, clock: {} },
    {
      drivers: { pmic: { async: true }, rtc: {}, clock: {} },
      steps: steps(
        "add-driver rtc",
        "add-driver pmic",
        "add-driver clock",
        "add-device pmic",
        "late-init &",
        "add-device clock",
      ),
    },
  );

const rivalThreads = () =>
  scenarioOf(
    { uart: {} },
    {
      drivers: { generic: { compatible: ["uart"] }, uart: {} },
      steps: steps("add-driver generic & @other", "add-driver uart", "add-device uart"),
    },
  );

test.each([
  ["the race", () => example("race.json")],
  ["the livelock", () => example("livelock.json")],
  ["two devices of the storm", twoOfTheStorm],
  ["a livelock that keeps late-init from returning", stuckInFlush],
  ["a first step on another thread", rivalThreads],
])("the reduced search of %s concludes what the full one does", (_, scenario) => {
  for (const without of [undefined, "trigger-count"]) compare(scenario(), { without }, false);
});

test("the reduced search shows invariants every state of the race that the full one does", () => {
  compare(example("race.json"), {}, true);
});

test(
  "the reduced search of a small random scenario concludes what the full one does",
  () => {
    const options = fc.record({
      kernel: fc.constantFrom("6.12", "6.12", "3.18"),
      without: fc.constantFrom(undefined, "trigger-count"),
    });
    fc.assert(
      fc.property(
        anyScenario(fc.integer({ min: 2, max: 3 })),
        options,
        fc.boolean(),
        (scenario, each, watchesStates) => {
          fc.pre(compare(scenario, each, watchesStates, MOST_STATES));
        },
      ),
      { ...SEEDED, numRuns: RUNS },
    );
  },
  RUNS * 10_000,
);

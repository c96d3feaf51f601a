import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assign, createActor, createMachine, fromTransition } from "xstate";
import { getAdjacencyMap } from "xstate/graph";
import { check, simulate } from "../../dist/src/index.js";
import { Model } from "../../dist/src/model/check/model.js";
import { strandedIn } from "../../dist/src/model/check/stranded.js";
import { planOf } from "../../dist/src/model/scenario/plan.js";
import { bin, node, peakMegabytes, sideBySide, time } from "./measure.mjs";
import { layeredBoard, reversedChain } from "./workloads.mjs";

function saved(scratch, name, scenario) {
  writeFileSync(join(scratch, name), JSON.stringify(scenario));
  return join(scratch, name);
}

export function attempt() {
  const sends = 200_000;
  const counter = createMachine({
    context: { n: 0 },
    on: { add: { actions: assign({ n: ({ context }) => context.n + 1 }) } },
  });
  const actor = createActor(counter).start();
  let attempts = 0;
  const [ours, bare] = sideBySide(
    5,
    () => {
      attempts = 0;
      simulate(reversedChain(300)).subscribe(({ type }) => type === "probe.started" && attempts++);
    },
    () => {
      for (let i = 0; i < sends; i++) actor.send({ type: "add" });
    },
  );
  return { ours: ours / attempts, theirs: bare / sends, atMost: 8, note: `${attempts} attempts` };
}

export function scale({ scratch }) {
  const [large, small] = [20_000, 2_000].map((count) => saved(scratch, `${count}.json`, layeredBoard(count)));
  const [ours, theirs] = sideBySide(
    3,
    () => node(bin, "run", large),
    () => node(bin, "run", small),
  );
  const peak = peakMegabytes(bin, "run", large);
  return { ours, theirs, atMost: 12, alsoHolds: peak < 1024, note: `peak ${peak} MB` };
}

export function replay({ scratch }) {
  const chain = saved(scratch, "chain.json", reversedChain(300));
  const log = join(scratch, "chain.jsonl");
  const [theirs, ours] = sideBySide(
    3,
    () => node(bin, "run", chain, "--log", log),
    () => node(bin, "replay", log),
  );
  return { ours, theirs, atMost: 1 / 5, note: `a log of ${(statSync(log).size / 1e6).toFixed(0)} MB` };
}

/** xstate/graph gets the checker's own transition function and state key, and lacks only the reduction. */
function searchWithGraph(scenario) {
  const model = new Model(planOf(scenario), { reduce: false, watchesStates: false });
  const logic = fromTransition((state, { type }) => model.next(state, type).state, model.initial);
  const states = Object.values(
    getAdjacencyMap(logic, {
      events: ({ context }) => model.enabled(context).map((type) => ({ type })),
      serializeState: ({ context }) => model.keyOf(context),
    }),
  );
  const atRest = states.filter(({ transitions }) => Object.keys(transitions).length === 0);
  return {
    ok: atRest.every(({ state }) => strandedIn(model, state.context).length === 0),
    states: states.length,
  };
}

export function verdict() {
  const scenario = reversedChain(3, { async: true });
  const results = [];
  const [ours, theirs] = sideBySide(
    3,
    () => results.unshift(check(scenario)),
    () => results.unshift(searchWithGraph(scenario)),
  );
  if (results.some(({ ok }) => !ok)) throw new Error("the two searches should both find nothing");
  return { ours, theirs, atMost: 1 / 10, note: `${results[1].states} states against ${results[0].states}` };
}

/** How far the checker reaches on a chain under one async driver. */
export function reach() {
  const withSteps = (length, order) => {
    const { devices, drivers } = reversedChain(length, { async: true });
    const add = devices.map(({ name }) => ({ op: "add-device", device: name }));
    return {
      devices,
      drivers,
      steps: order([...add, { op: "add-driver", driver: "link" }, { op: "late-init" }]),
    };
  };
  const racing = (steps) => steps.map((step) => ({ ...step, settle: false }));
  const settling = (steps) => steps;
  const cases = [
    [4, settling],
    [5, settling],
    [6, settling],
    [4, racing],
    [5, racing],
  ];
  for (const [length, order] of cases) {
    let result;
    const [ms] = sideBySide(1, () => (result = check(withSteps(length, order))));
    console.log(
      `  chain of ${length}, ${order.name} steps: ${result.ok ? "ok" : "NOT ok"}, ${result.states} states, ${time(ms)}`,
    );
  }
}

import { describe, expect, test } from "vitest";
import { pmOrderOf } from "../../machines/coordinator.js";
import { errnoNumber } from "../../machines/errno.js";
import { nextCall } from "../../machines/kernel/thread.js";
import { canRun, step } from "../../machines/step.js";
import { check, verify } from "../../src/index.js";
import { Model } from "../../src/model/check/model.js";
import { planOf } from "../../src/model/scenario/plan.js";
import { overlaps, recordings } from "./recordings.js";

function traceLine(event) {
  if (event.type === "probe.called") return `call ${event.device} ${event.driver}`;
  if (event.type === "remove.called") return `remove ${event.device} ${event.driver}`;
  if (event.type !== "probe.returned") return undefined;
  return `return ${event.device} ${event.driver} ${event.result === "OK" ? 0 : errnoNumber(event.result)}`;
}

/**
 * The recorded kernel does not preempt, so it is enough to switch where a thread sleeps, blocks or ends a
 * work item.
 */
function runUntilItYields(kernel, thread) {
  for (let last; last !== "sleep"; ) {
    last = nextCall(thread)?.type;
    step(kernel, thread);
    if (!kernel.threads.has(thread.name) || !canRun(kernel, thread) || nextCall(thread)?.type === "startWork")
      return;
  }
}

/**
 * Searches the model for a schedule that gives the whole trace and ends with the same lists and trigger
 * count.
 */
function allows(scenario, { trace, pending, triggerCount, dpmOrder }) {
  const model = new Model(planOf(scenario), { reduce: false, watchesStates: true });
  const seen = new Set();
  const open = [{ state: model.initial, matched: 0 }];
  for (let at = open.pop(); at; at = open.pop()) {
    const threads = model.enabled(at.state);
    const lists = at.state.coordinator.context;
    if (threads.length === 0 && at.matched === trace.length) {
      const end = [lists.pending, lists.triggerCount, pmOrderOf(lists)];
      if (JSON.stringify(end) === JSON.stringify([pending, triggerCount, dpmOrder])) return true;
    }
    for (const name of threads) {
      const lines = [];
      const kernel = model.fork(at.state, (event) => traceLine(event) && lines.push(traceLine(event)));
      runUntilItYields(kernel, kernel.threads.get(name));
      if (lines.some((line, index) => line !== trace[at.matched + index])) continue;
      const next = { state: kernel.state(), matched: at.matched + lines.length };
      const key = `${next.matched} ${kernel.lists.triggerCount} ${model.keyOf(next.state)}`;
      if (!seen.has(key)) open.push(next);
      seen.add(key);
    }
  }
  return false;
}

const settling = recordings.filter((each) => overlaps(each) && !each.expected.livelock);

describe("the real kernel's trace is an interleaving that the model allows", () => {
  test.each(settling)("$name", ({ scenario, expected }) => {
    expect(allows(scenario, expected)).toBe(true);
  });
});

test("a trace in which a consumer binds before its supplier is not allowed", () => {
  const { scenario, expected } = settling.find((each) =>
    each.expected.trace.some((line) => line.endsWith("-517")),
  );
  const early = expected.trace.findIndex((line) => line.endsWith("-517"));
  const trace = expected.trace.with(early, expected.trace[early].replace("-517", "0"));
  expect(allows(scenario, { ...expected, trace })).toBe(false);
});

test.each(recordings.filter((each) => overlaps(each) && each.expected.livelock))(
  "$name never settled on the real kernel, and the checker finds a livelock whose log verifies",
  ({ scenario }) => {
    const { violation } = check(scenario);
    expect([violation.kind, verify(violation.log)]).toEqual(["livelock", undefined]);
  },
);

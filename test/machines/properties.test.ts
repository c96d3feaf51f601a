import fc from "fast-check";
import { expect, test } from "vitest";
import { createDriverCore, replay, toLog, verify } from "../../src/index.js";
import { BootState } from "../../src/model/event-log/boot-state.js";
import { outcomeOf } from "../../src/model/event-log/outcome.js";
import { run } from "../support/run.js";
import { anyOptions, anyScenario, SEEDED } from "../support/scenarios.js";

/** A livelock under a seed goes on for long before it is given up. */
const MOST_STEPS = 600;

/**
 * Steps a live core, and calls `visit` with the actors' own state and with the state that the events add up
 * to.
 */
function everyState(scenario, options, visit) {
  const core = createDriverCore({ ...options, scenario, paused: true });
  const folded = new BootState({ ...scenario, ...options });
  core.events$.subscribe((event) => folded.apply(event));
  for (let steps = 0; !folded.ending && steps < MOST_STEPS; steps++) {
    core.send({ type: "step" });
    visit(core.state, folded);
  }
}

function noDeviceIsOnTwoLists({ pending, active }) {
  expect(new Set([...pending, ...active]).size).toBe(pending.length + active.length);
}

function statesAgreeWithListsAndProbeCount({ devices, pending, active, probeCount }) {
  const inState = (wanted) => Object.keys(devices).filter((name) => devices[name].state === wanted);
  const idle = (list) =>
    list.filter((name) => !["probing", "bound"].includes(devices[name].state)).toSorted();
  expect([inState("deferred-pending").toSorted(), inState("deferred-active").toSorted()]).toEqual([
    idle(pending),
    idle(active),
  ]);
  expect(probeCount).toBeGreaterThanOrEqual(inState("probing").length);
}

function onlyALinkPutsABoundDeviceOnAList({ bound, pending, active }, { links }) {
  const hasLink = (name) => [...links.values()].some(({ consumer }) => consumer === name);
  expect([...pending, ...active].filter((name) => name in bound && !hasLink(name))).toEqual([]);
}

function eventsAddUpToTheState(
  { devices, bound, pending, active, dpmOrder, triggerCount, probeCount },
  folded,
) {
  const states = Object.fromEntries(Object.entries(devices).map(([name, { state }]) => [name, state]));
  const outcome = outcomeOf(folded);
  expect([
    outcome.states,
    outcome.bound,
    outcome.pending,
    outcome.active,
    outcome.dpmOrder,
    outcome.triggerCount,
    outcome.probeCount,
  ]).toEqual([states, bound, pending, active, dpmOrder, triggerCount, probeCount]);
  expect(folded.misfit).toBeUndefined();
}

test("at every step, the lists, the devices' states and the events so far agree", () => {
  const invariants = [
    noDeviceIsOnTwoLists,
    statesAgreeWithListsAndProbeCount,
    onlyALinkPutsABoundDeviceOnAList,
    eventsAddUpToTheState,
  ];
  fc.assert(
    fc.property(anyScenario(), anyOptions, (scenario, options) =>
      everyState(scenario, options, (state, folded) => {
        for (const expectHolds of invariants) expectHolds(state, folded);
      }),
    ),
    SEEDED,
  );
});

const settling = fc
  .tuple(anyScenario(), anyOptions)
  .filter(([scenario]) => !scenario.devices.some((device) => device.childrenFirst));

test("a log is the same for the same input, verifies, and has only earlier events as causes", () => {
  fc.assert(
    fc.property(settling, ([scenario, options]) => {
      const { log, events } = run(scenario, options);
      expect(run(scenario, options).log).toBe(log);
      expect(verify(log)).toBeUndefined();
      expect(
        events.filter(({ seq, cause, time }, index) => cause >= seq || time < events[index - 1]?.time),
      ).toEqual([]);
    }),
    SEEDED,
  );
});

test("a snapshot that is persisted at any step restores, and goes on to the same log", () => {
  fc.assert(
    fc.property(settling, fc.nat(150), ([scenario, options], steps) => {
      const whole = run(scenario, options);
      fc.pre(!whole.livelock);
      let log = "";
      const first = createDriverCore({ ...options, scenario, paused: true });
      first.events$.pipe(toLog()).subscribe((line) => (log += line));
      for (let step = 0; step < steps; step++) first.send({ type: "step" });
      const second = createDriverCore({ snapshot: JSON.parse(JSON.stringify(first.persist())) });
      second.events$.pipe(toLog()).subscribe((line) => (log += line));
      second.send({ type: "resume" });
      expect(log).toBe(whole.log);
      expect(second.state.dpmOrder).toEqual(replay(log).dpmOrder);
    }),
    SEEDED,
  );
});

import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { createActor, initialTransition, transition } from "xstate";
import { getShortestPaths } from "xstate/graph";
import { createDriverCore, driverCore } from "../../../src/index.js";
import { example, run } from "../../support/run.js";
import { anyOptions, anyScenario, SEEDED } from "../../support/scenarios.js";
import { addBoth, waitingUart } from "./hosts.js";

const [driver, device] = addBoth("uart");

describe("transition()", () => {
  test("leaves the actor as it is, and gives the same answer twice", () => {
    const logic = driverCore();
    const core = createActor(logic).start();
    core.send(driver);
    const [before, saved] = [core.getSnapshot(), core.getPersistedSnapshot()];
    const [[next], [again]] = [transition(logic, before, device), transition(logic, before, device)];
    expect([next.context.bound, next.device("uart").getSnapshot().value]).toEqual([
      { uart: "uart" },
      "bound",
    ]);
    expect(logic.getPersistedSnapshot(again)).toEqual(logic.getPersistedSnapshot(next));
    expect(core.getPersistedSnapshot()).toEqual(saved);
    expect(core.getSnapshot().device("uart").getSnapshot().value).toBe("unbound");
  });

  test("comes to where an actor does, and returns what that emits", () => {
    const logic = driverCore({ scenario: example("race.json") });
    const core = createActor(logic);
    const emitted = [];
    core.on("*", (event) => emitted.push(event));
    core.start();
    let [snapshot] = initialTransition(logic);
    const returned = [];
    for (const event of [driver, { type: "pause" }, device, { type: "step" }, { type: "resume" }]) {
      core.send(event);
      const [next, actions] = transition(logic, snapshot, event);
      snapshot = next;
      returned.push(...actions.map(({ params }) => params.event));
      expect(logic.getPersistedSnapshot(snapshot)).toEqual(core.getPersistedSnapshot());
    }
    expect(returned).toEqual(emitted);
  });

  test("runs none of the host's code, which an actor that starts from the result does", () => {
    const probe = vi.fn();
    const logic = driverCore({ probes: { uart: probe } });
    const snapshot = [driver, device].reduce(
      (at, event) => transition(logic, at, event)[0],
      initialTransition(logic)[0],
    );
    expect([snapshot.context.devices.uart.state, snapshot.atRest, probe.mock.calls]).toEqual([
      "probing",
      false,
      [],
    ]);
    expect(createActor(logic, { snapshot }).start().getSnapshot().context.bound).toEqual({ uart: "uart" });
  });

  test("lets xstate/graph find every state, those that differ only in their drivers too", () => {
    const events = [driver, device, { type: "remove-driver", driver: "uart" }];
    const paths = getShortestPaths(driverCore(), { events, limit: 100 });
    expect(paths.map(({ state, weight }) => [weight, state.context.devices.uart?.state])).toEqual([
      [0, undefined],
      [1, undefined],
      [1, "unbound"],
      [2, "bound"],
    ]);
  });
});

describe("an old snapshot", () => {
  test("persists as it was, however far the run has gone on", () => {
    fc.assert(
      fc.property(anyScenario(fc.integer({ min: 2, max: 4 })), anyOptions, (scenario, options) => {
        const logic = driverCore({ scenario, ...options, paused: true });
        const core = createActor(logic).start();
        const taken = [];
        for (let steps = 0; steps < 300 && !core.getSnapshot().atRest; steps++) {
          if (steps % 7 === 0) taken.push([core.getSnapshot(), JSON.stringify(core.getPersistedSnapshot())]);
          core.send({ type: "step" });
        }
        core.stop();
        for (const [snapshot, saved] of taken)
          expect(JSON.stringify(logic.getPersistedSnapshot(snapshot))).toBe(saved);
      }),
      { ...SEEDED, numRuns: 12 },
    );
  });

  test("does so without calling a probe again", () => {
    const probe = vi.fn(() => "EIO");
    const logic = driverCore({ probes: { uart: probe } });
    const core = createActor(logic).start();
    for (const input of [driver, device]) core.send(input);
    const [snapshot, saved] = [core.getSnapshot(), core.getPersistedSnapshot()];
    core.send({ type: "late-init" });
    expect([logic.getPersistedSnapshot(snapshot), probe.mock.calls.length]).toEqual([saved, 1]);
  });
});

describe("the state", () => {
  test("says why a device is deferred, for as long as it is", () => {
    const core = createDriverCore({ snapshot: JSON.parse(JSON.stringify(waitingUart().persist())) });
    expect(core.state.devices.uart.reason).toBe("uart: waiting for clock");
    for (const input of addBoth("clock")) core.send(input);
    expect(core.state.devices.uart).toStrictEqual({ state: "bound", driver: "uart" });
  });

  test("has the states and reasons that its log has", async () => {
    await fc.assert(
      fc.asyncProperty(anyScenario(), async (scenario) => {
        const core = createDriverCore({ scenario });
        await core.waitForDeviceProbe().catch(() => {});
        const { states, reasons } = run(scenario);
        const { devices, pending } = core.state;
        expect(Object.fromEntries(Object.entries(devices).map(([name, { state }]) => [name, state]))).toEqual(
          states,
        );
        expect(Object.fromEntries(pending.map((name) => [name, devices[name].reason ?? ""]))).toEqual(
          reasons,
        );
      }),
      { ...SEEDED, numRuns: 15 },
    );
  });

  const sameParts = (a, b) =>
    ["devices", "bound", "pending", "active", "dpmOrder"].filter((part) => a[part] === b[part]);

  test("keeps the identity of what has not changed, even through a retry", () => {
    const core = waitingUart();
    const first = core.state;
    core.addDriver({ name: "rtc" });
    expect(core.state).toBe(first);
    core.send({ type: "unblock" });
    expect(core.state.triggerCount).toBe(first.triggerCount + 1);
    expect(sameParts(core.state, first)).toEqual(["devices", "bound", "pending", "active", "dpmOrder"]);
    core.addDevice({ name: "spare" });
    expect(sameParts(core.state, first)).toEqual(["bound", "pending", "active"]);
    expect(core.state.devices.uart).toBe(first.devices.uart);
  });
});

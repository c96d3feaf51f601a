import { describe, expect, test } from "vitest";
import { check, createDriverCore, verify } from "../../src/index.js";
import { run, scenarioOf, steps } from "../support/run.js";

const devices = {
  gpu: { failsWithout: ["power"], firmwareLinks: [{ supplier: "power" }] },
  power: {},
  led: {},
};
const boot = (lines, rest = {}) =>
  scenarioOf(devices, {
    steps: steps("add-device power", "add-device gpu", "add-driver gpu", "late-init", ...lines),
    ...rest,
  });

describe("the timeout's clock", () => {
  test("lets in a module that comes in time, and fires ten seconds after it", () => {
    expect(run(boot(["wait 9000", "add-driver power"]))).toMatchObject({
      results: ["power OK", "gpu OK"],
      timedOutAt: 19_000,
    });
  });

  test("fails the consumer of a module that comes too late", () => {
    expect(run(boot(["wait 11000", "add-driver power"]))).toMatchObject({
      results: ["gpu ETIMEDOUT", "power OK"],
      timedOutAt: 10_000,
    });
  });

  test("starts again when any driver registers", () => {
    const { all, bound } = run(boot(["wait 6000", "add-driver led", "wait 6000", "add-driver power"]));
    expect(all("timeout.scheduled").map(({ at }) => at)).toEqual([10_000, 16_000, 22_000]);
    expect(bound).toHaveProperty("gpu");
  });

  test("takes its seconds from the options before the scenario", () => {
    const scenario = boot([], { deferredProbeTimeout: 30 });
    expect([run(scenario).timedOutAt, run(scenario, { deferredProbeTimeout: 2 }).timedOutAt]).toEqual([
      30_000, 2000,
    ]);
  });

  test("runs out in the middle of a long probe", () => {
    const scenario = scenarioOf(
      { slow: { probeMs: 3000 } },
      { deferredProbeTimeout: 1, steps: steps("late-init", "add-driver slow", "add-device slow") },
    );
    expect(
      run(scenario)
        .all("timeout.expired", "device.bound")
        .map(({ time }) => time),
    ).toEqual([1000, 3000]);
  });

  test("is cut short by a timeout step", () => {
    expect(run(boot(["wait 2000", "timeout"])).all("timeout.expired")).toMatchObject([{ time: 2000 }]);
  });

  test("is not there in a scenario that neither waits nor asks for it, or in 3.18", () => {
    expect(run(boot([])).pending).toEqual(["gpu"]);
    expect(run(boot(["wait 60000"], { kernel: "3.18" })).pending).toEqual(["gpu"]);
  });

  test("never fires when it is off", () => {
    const { pending, all } = run(boot(["wait 60000", "timeout"], { deferredProbeTimeout: "off" }));
    expect(pending).toEqual(["gpu"]);
    expect(all("input.rejected")).toMatchObject([{ reason: "the timeout is off, so it never fires" }]);
  });

  test("at 0 lets drivers give up after the initcalls, and relaxes no link", () => {
    const scenario = boot([], { deferredProbeTimeout: 0 });
    expect(run(scenario)).toMatchObject({ results: [], pending: ["gpu"] });
    expect(run(scenario, { fwDevlink: "off" }).results.at(-1)).toBe("gpu ETIMEDOUT");
  });

  test("keeps its time under every seed", () => {
    for (let seed = 0; seed < 30; seed++)
      expect(run(boot(["wait 9000", "add-driver power"]), { seed }).timedOutAt).toBe(19_000);
  });

  test("waits for a host's probe, which takes no virtual time", async () => {
    const probes = { power: () => new Promise((resolve) => setTimeout(resolve)) };
    const core = createDriverCore({ scenario: boot(["wait 1", "add-driver power"]), probes });
    const seen = [];
    core.events$.subscribe(
      ({ type }) => ["device.bound", "timeout.expired"].includes(type) && seen.push(type),
    );
    await core.waitForDeviceProbe();
    expect(seen).toEqual(["device.bound", "device.bound", "timeout.expired"]);
  });

  test("does not pass a slow supplier that would end a loop", () => {
    const scenario = scenarioOf(
      { pmic: { needs: ["clock"], children: ["rtc"], childrenFirst: true }, rtc: {}, clock: { probeMs: 50 } },
      {
        deferredProbeTimeout: 10,
        steps: steps(
          "late-init",
          "add-driver rtc",
          "add-driver clock",
          "add-driver pmic",
          "add-device clock & @other",
          "add-device pmic",
        ),
      },
    );
    expect(
      run(scenario)
        .all("device.bound")
        .find(({ device }) => device === "pmic").time,
    ).toBe(50);
  });

  test("may run out at any moment for the checker, whose counterexample verifies", () => {
    const invariants = { "the gpu binds": ({ atRest, bound }) => !atRest || "gpu" in bound };
    const scenario = boot(["wait 1000", "add-driver power"]);
    const { violation } = check(scenario, { invariants });
    expect(violation.story.join("\n")).toContain("timeout expires");
    expect(verify(violation.log)).toBeUndefined();
    expect(check(scenario, { invariants, deferredProbeTimeout: "off" }).ok).toBe(true);
  });
});

describe("the wait for the root device", () => {
  const disk = (fields) =>
    scenarioOf(
      { mmc: fields, power: {} },
      {
        steps: steps(
          "add-device mmc",
          "add-device power",
          "add-driver mmc",
          "late-init",
          "wait-for-root mmc",
          "add-driver power",
        ),
      },
    );

  test("holds back the modules until the timeout has let the disk bind", () => {
    const { all, awaitedRoot } = run(disk({ optional: ["power"] }));
    expect(all("root.awaited", "root.found", "device.bound")).toMatchObject([
      { type: "root.awaited", time: 0 },
      { device: "mmc", time: 10_000 },
      { type: "root.found" },
      { device: "power" },
    ]);
    expect(awaitedRoot).toBeUndefined();
  });

  test("never ends if the disk needs a module that lies on it, which is no deadlock", () => {
    const { log, events, awaitedRoot, bound } = run(disk({ needs: ["power"] }));
    expect([awaitedRoot, bound, events.at(-1).type, verify(log)]).toEqual([
      "mmc",
      {},
      "run.settled",
      undefined,
    ]);
    expect(check(disk({ needs: ["power"] })).violation).toMatchObject({
      name: "the root device binds",
      devices: ["mmc"],
    });
  });
});

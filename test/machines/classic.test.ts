import { describe, expect, test } from "vitest";
import { createDriverCore } from "../../src/index.js";
import { example, run, scenarioOf, steps } from "../support/run.js";

const classic = (devices, rest = {}) => run(scenarioOf(devices, { kernel: "3.18", ...rest }));
const rival = (fields) => ({
  drivers: { first: { compatible: ["uart"], ...fields }, uart: {} },
  steps: steps("add-driver first", "add-driver uart", "add-device uart"),
});

describe("really_probe() in 3.18", () => {
  test("notes the trigger count when a probe starts", () => {
    const { all } = classic(
      { a: {}, b: {} },
      { steps: steps("late-init", "add-device a", "add-driver a", "add-device b", "add-driver b") },
    );
    expect(all("probe.started").map(({ triggerCount }) => triggerCount)).toEqual([1, 2]);
  });

  test("holds the probe count until the probe ends, also through a child's probe", () => {
    const { all } = classic(
      { bus: { children: ["child"] }, child: {} },
      { steps: steps("add-driver child", "add-driver bus", "add-device bus") },
    );
    expect(
      all("probe.started", "probe.ended").map(({ device, probeCount }) => `${device} ${probeCount}`),
    ).toEqual(["bus 1", "child 2", "child 1", "bus 0"]);
  });

  test("lets waitForDeviceProbe resolve only when the probe count is back at zero", async () => {
    const core = createDriverCore({ kernel: "3.18" });
    let finish;
    let resolved = false;
    core.addDriver({ name: "slow", probe: () => new Promise((resolve) => (finish = resolve)) });
    core.addDevice({ name: "slow" });
    const waiting = core.waitForDeviceProbe().then(() => (resolved = true));
    await new Promise(setImmediate);
    expect([core.state.probeCount, resolved]).toEqual([1, false]);
    finish();
    await waiting;
    expect([core.state.probeCount, core.state.bound]).toEqual([0, { slow: "slow" }]);
  });

  test("warns of left-over managed resources, and goes on", () => {
    const { all, bound } = classic({ uart: { leftovers: ["buffer"] } });
    expect(all("resources.leftover")).toMatchObject([{ device: "uart", resources: ["buffer"] }]);
    expect(bound).toEqual({ uart: "uart" });
  });

  test("binds the pins before the probe", () => {
    expect(classic({ uart: { pins: {} } }).story("uart")).toEqual([
      "probe.started",
      "pins.bound",
      "sysfs.added",
      "probe.called",
      "probe.returned",
      "device.bound",
      "probe.ended",
    ]);
  });

  test("defers on pins without calling the probe", () => {
    const { story, results } = classic({ uart: { pins: { needs: ["pinctrl"] } }, pinctrl: {} });
    expect(story("uart").slice(0, 5)).toEqual([
      "probe.started",
      "pins.failed",
      "driver.cleared",
      "list.added",
      "probe.ended",
    ]);
    expect(results).toEqual(["pinctrl OK", "uart OK"]);
  });

  test("goes on without pins that fail, even with EINVAL", () => {
    const { all, bound } = classic({ uart: { pins: { returns: "EINVAL" } } });
    expect([all("pins.ignored"), bound]).toMatchObject([[{ result: "EINVAL" }], { uart: "uart" }]);
  });

  test("fails on sysfs with a warning, and the next driver has its turn", () => {
    const { all, probes } = classic({ uart: { sysfsFails: true } }, rival({}));
    expect(all("probe.failed")).toMatchObject([
      { driver: "first", result: "EEXIST" },
      { driver: "uart", result: "EEXIST" },
    ]);
    expect(probes).toEqual([]);
  });

  test("gives up when the sysfs links cannot be added", () => {
    expect(classic({ uart: { sysfsFails: true } }).story("uart")).toEqual([
      "probe.started",
      "sysfs.failed",
      "driver.cleared",
      "probe.failed",
      "probe.ended",
    ]);
  });

  test("calls the bus's probe in place of the driver's", () => {
    const { all, results } = classic(
      { chip: { bus: "i2c" } },
      { buses: [{ name: "i2c", probe: "EIO" }], drivers: { chip: { bus: "i2c", returns: "EINVAL" } } },
    );
    expect(all("probe.called")).toMatchObject([{ via: "bus" }]);
    expect(results).toEqual(["chip EIO"]);
  });

  test("lets the bus's probe hand on to the driver's", () => {
    const { all, results } = classic(
      { chip: { bus: "i2c" } },
      { buses: [{ name: "i2c", probe: "driver" }], drivers: { chip: { bus: "i2c", returns: "EINVAL" } } },
    );
    expect(all("probe.called")).toMatchObject([{ via: "bus" }]);
    expect(results).toEqual(["chip EINVAL"]);
  });

  test("binds a device when neither the bus nor the driver has a probe", () => {
    const { bound, probes } = classic(
      { uart: { needs: ["clock"] }, clock: {} },
      { drivers: { uart: { probe: false } } },
    );
    expect([bound, probes]).toEqual([{ uart: "uart" }, []]);
  });

  test("on failure releases managed resources in reverse, removes the sysfs links and clears the driver", () => {
    const { events, all } = classic(
      { uart: {} },
      { drivers: { uart: { resources: ["clock", "irq"], returns: "EIO" } } },
    );
    const after = events.slice(all("probe.returned")[0].seq).map(({ type, resource }) => resource ?? type);
    expect(after.slice(0, 6)).toEqual([
      "irq",
      "clock",
      "sysfs.removed",
      "driver.cleared",
      "probe.failed",
      "probe.ended",
    ]);
  });

  test("puts a deferring device on the pending list once, however many drivers defer it", () => {
    const { all, pending, results } = classic({ uart: { needs: ["clock"] }, clock: {} }, rival({}));
    expect(results).toEqual(["uart EPROBE_DEFER", "uart EPROBE_DEFER"]);
    expect([all("list.added").length, pending]).toEqual([1, ["uart"]]);
  });

  test("triggers again if the count moved during a probe that deferred", () => {
    const { all, bound } = run(example("race.json"), { kernel: "3.18" });
    expect(all("trigger.repeated")).toMatchObject([{ device: "card" }]);
    expect(bound).toEqual({ card: "card", codec: "codec" });
  });

  test("strands that device if the count is taken away", () => {
    expect(run(example("race.json"), { kernel: "3.18", without: "trigger-count" }).pending).toEqual(["card"]);
  });

  test.each([
    ["ENODEV", "probe.rejected"],
    ["ENXIO", "probe.rejected"],
    ["EIO", "probe.failed"],
  ])("reports %s as %s, and gives the next driver its turn", (returns, type) => {
    const { all, bound } = classic({ uart: {} }, rival({ returns }));
    expect(all("probe.rejected", "probe.failed")).toMatchObject([{ type, driver: "first", result: returns }]);
    expect(bound).toEqual({ uart: "uart" });
  });
});

describe("a trigger in 3.18", () => {
  const early = ["add-driver a", "add-device a", "add-driver b", "add-device b"];

  test("does nothing until late-init", () => {
    const { all, pending, triggerCount } = classic(
      { a: { needs: ["b"] }, b: {} },
      { steps: steps(...early) },
    );
    expect([all("trigger.ignored").length, all("worker.kicked").length, triggerCount, pending]).toEqual([
      1,
      0,
      0,
      ["a"],
    ]);
  });

  test("then counts, moves the pending devices and kicks the worker", () => {
    const { all, bound } = classic({ a: { needs: ["b"] }, b: {} }, { steps: steps(...early, "late-init") });
    expect(all("trigger.fired", "worker.kicked", "worker.retrying").slice(0, 3)).toMatchObject([
      { type: "trigger.fired", triggerCount: 1, moved: 1 },
      { type: "worker.kicked" },
      { type: "worker.retrying", device: "a" },
    ]);
    expect(bound.a).toBe("a");
  });

  test("splices the pending list onto the tail of the active one", () => {
    const { all } = classic({
      a: { needs: ["b"] },
      b: { needs: ["clock"] },
      c: { needs: ["clock"] },
      clock: {},
    });
    expect(all("worker.retrying").map(({ device }) => device)).toEqual(["a", "b", "c", "a"]);
  });

  test("may kick a worker that is queued already, which then runs once", () => {
    const { all } = classic(
      { a: {}, b: {} },
      { steps: steps("late-init", "add-device a", "add-device b", "add-driver a &", "add-driver b") },
    );
    const afterLateInit = all("worker.kicked", "worker.started").slice(2);
    expect(afterLateInit).toMatchObject([
      { alreadyQueued: false },
      { alreadyQueued: true },
      { type: "worker.started" },
    ]);
  });
});

describe("the worker in 3.18", () => {
  test("takes devices in order, and moves each, alone, to the end of the PM list", () => {
    const { all, dpmOrder } = classic({ a: { needs: ["clock"] }, b: { needs: ["clock"] }, clock: {} });
    expect(all("pm.moved").map(({ devices }) => devices)).toEqual([["a"], ["b"]]);
    expect(dpmOrder).toEqual(["clock", "a", "b"]);
  });

  test("holds no lock while it probes, so other threads use the lists meanwhile", () => {
    const { all } = classic(
      {
        slow: { needs: ["clock"], probeMs: 10 },
        clock: {},
        other: { needs: ["absent"], probeMs: 1 },
        absent: {},
      },
      {
        steps: steps(
          "late-init",
          "add-driver slow",
          "add-device slow",
          "add-driver other",
          "add-device clock",
          "add-driver clock &",
          "add-device other",
        ),
      },
    );
    const retry = all("probe.started", "probe.ended", "list.added").filter(({ time }) => time >= 10);
    const lines = retry.map(({ thread, type, device }) => `${thread} ${type} ${device}`);
    const from = lines.indexOf("worker probe.started slow");
    expect(lines.slice(from, lines.indexOf("worker probe.ended slow"))).toContain("main list.added other");
  });

  test("survives the removal of the device that it is retrying, and leaves its successor alone", () => {
    const scenario = scenarioOf(
      { uart: { needs: ["clock"] }, clock: {} },
      {
        kernel: "3.18",
        steps: steps(
          "late-init",
          "add-driver uart",
          "add-device uart",
          "add-device clock",
          "add-driver clock &",
          "remove-device uart &",
          "add-device uart",
        ),
      },
    );
    const runs = Array.from({ length: 150 }, (_, seed) => run(scenario, { seed }));
    const takenThenRemoved = runs.filter(({ story }) =>
      story("uart").join().includes("worker.retrying,device.removed"),
    );
    expect(takenThenRemoved.length).toBeGreaterThan(0);
    for (const { bound, all, dpmOrder } of takenThenRemoved) {
      expect([bound, dpmOrder]).toEqual([{ clock: "clock", uart: "uart" }, ["clock", "uart"]]);
      expect(all("probe.started").filter(({ thread }) => thread === "worker")).toEqual([]);
    }
  });
});

test("3.18 has no links, blocking or timeout, and says so", () => {
  const { all, bound } = classic(
    { a: {}, b: {} },
    {
      steps: steps(
        "add-device a",
        "add-device b",
        "add-link a b",
        "late-init",
        "block",
        "timeout",
        "add-driver a",
      ),
    },
  );
  expect(all("input.rejected").map(({ reason }) => reason)).toEqual([
    "kernel 3.18 has no device links",
    "kernel 3.18 has no way to block probing",
    "kernel 3.18 has no deferred probe timeout",
  ]);
  expect(bound).toEqual({ a: "a" });
});

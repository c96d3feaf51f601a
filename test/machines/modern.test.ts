import { describe, expect, test } from "vitest";
import { replay } from "../../src/index.js";
import { example, run, scenarioOf, staleLink, steps } from "../support/run.js";

const play = (devices, lines, rest = {}) => run(scenarioOf(devices, { steps: steps(...lines), ...rest }));
const both = ["late-init", "add-device uart", "add-device clock"];

describe("really_probe() in 6.12", () => {
  const drivers = { first: { compatible: ["uart"] }, uart: {} };
  const rivals = ["add-driver first", "add-driver uart", "add-device uart"];

  test("refuses a device with left-over resources", () => {
    expect(play({ uart: { leftovers: ["buffer"] } }, rivals, { drivers }).all("probe.failed")).toMatchObject([
      { result: "EBUSY" },
    ]);
  });

  test("tries no further driver after an error of the core's own", () => {
    expect(
      play({ uart: { pins: { returns: "EINVAL" } } }, rivals, { drivers }).all("probe.started"),
    ).toHaveLength(1);
  });

  test.each([
    ["EIO", "bound"],
    ["ENOENT", "bound"],
    ["EINVAL", "unbound"],
    ["EPROBE_DEFER", "deferred-pending"],
  ])("leaves a device whose pins come to %s %s", (returns, state) => {
    expect(run(scenarioOf({ uart: { pins: { returns } } })).states.uart).toBe(state);
  });

  test("removes the sysfs links before it releases the resources", () => {
    const { story } = run(
      scenarioOf({ uart: {} }, { drivers: { uart: { resources: ["irq"], returns: "EIO" } } }),
    );
    expect(story("uart").slice(-5, -2)).toEqual(["sysfs.removed", "resource.released", "driver.cleared"]);
  });

  test.each([
    ["left it", [], "deferred-pending"],
    ["moved it behind a slow device", ["add-device slow", "add-driver slow"], "deferred-active"],
    ["had the worker take it", [], "unbound"],
  ])("brings a listed device whose new driver fails back to where a trigger has %s", (_, first, state) => {
    const meanwhile = state === "deferred-pending" ? [] : ["add-device clock"];
    const { log, all } = play(
      {
        uart: { needs: ["absent"], probeMs: 5 },
        slow: { needs: ["absent"], probeMs: 9 },
        absent: {},
        clock: {},
      },
      [
        "late-init",
        ...first,
        "add-driver uart",
        "add-device uart",
        "add-driver clock",
        "add-driver broken & @modprobe",
        ...meanwhile,
      ],
      {
        drivers: {
          uart: {},
          slow: {},
          clock: { async: true },
          broken: { compatible: ["uart"], returns: "EIO" },
        },
      },
    );
    const { seq } = all("probe.ended").find((event) => event.thread === "modprobe");
    expect([replay(log, { at: seq - 1 }).states.uart, replay(log, { at: seq }).states.uart]).toEqual([
      "probing",
      state,
    ]);
  });
});

describe("a device link", () => {
  test("keeps the consumer's probe from being called, and gives the reason", () => {
    const { probes, reasons } = play({ uart: {}, clock: {} }, [
      ...both,
      "add-link uart clock",
      "add-driver uart",
    ]);
    expect([probes, reasons]).toEqual([[], { uart: "platform: supplier clock not ready" }]);
  });

  test("goes through the kernel's states, and unbinds the consumer first", () => {
    const { all, removes } = play({ uart: {}, clock: {} }, [
      ...both,
      "add-link uart clock",
      "add-driver clock",
      "add-driver uart",
      "unbind clock",
    ]);
    expect(all("link.added", "link.changed").map(({ status }) => status)).toEqual([
      "dormant",
      "available",
      "consumer-probe",
      "active",
      "supplier-unbind",
      "dormant",
    ]);
    expect(removes).toEqual(["uart", "clock"]);
  });

  test.each([
    ["add-link uart clock autoprobe", "bound"],
    ["add-link uart clock", "unbound"],
  ])("made by `%s` leaves the consumer %s when the supplier comes back", (link, state) => {
    const { states } = play({ uart: {}, clock: {} }, [
      ...both,
      link,
      "add-driver clock",
      "add-driver uart",
      "remove-driver clock",
      "add-driver clock",
    ]);
    expect(states.uart).toBe(state);
  });

  test("moves the consumer behind the supplier in the PM order, and is refused where it would close a cycle", () => {
    const { all, dpmOrder } = play({ uart: {}, clock: {} }, [
      ...both,
      "add-link uart clock",
      "add-link clock uart",
    ]);
    expect(dpmOrder).toEqual(["clock", "uart"]);
    expect(all("link.refused")).toMatchObject([{ consumer: "clock", supplier: "uart" }]);
  });

  test("holds back the supplier's sync_state until the consumer is bound", () => {
    const lines = [
      "add-device uart",
      "add-device clock",
      "add-link uart clock",
      "add-driver clock",
      "late-init",
      "timeout",
    ];
    const drivers = { uart: {}, clock: { syncState: true } };
    const waiting = play({ uart: {}, clock: {} }, lines, { drivers });
    expect(waiting.synced).toEqual([]);
    expect(waiting.all("sync-state.pending")).toMatchObject([{ device: "clock", consumer: "uart" }]);
    expect(play({ uart: {}, clock: {} }, [...lines, "add-driver uart"], { drivers }).synced).toEqual([
      "clock",
    ]);
  });

  test("that is left at `consumer-probe` hangs the supplier's unbinding, which is reported", () => {
    expect(run(staleLink()).deadlocked).toEqual(["main"]);
  });
});

describe("the timeout", () => {
  const lines = ["add-device uart", "add-driver uart", "late-init", "timeout"];

  test("lets a probe go on without an optional supplier", () => {
    expect(play({ uart: { optional: ["dma"] }, dma: {} }, lines).results.slice(-2)).toEqual([
      "uart EPROBE_DEFER",
      "uart OK",
    ]);
  });

  test("fails a probe that cannot do without one", () => {
    expect(play({ uart: { failsWithout: ["domain"] }, domain: {} }, lines).results.at(-1)).toBe(
      "uart ETIMEDOUT",
    );
  });

  test("names what is still pending", () => {
    expect(play({ uart: { needs: ["clock"] }, clock: {} }, lines).all("timeout.pending")).toMatchObject([
      { device: "uart" },
    ]);
  });
});

describe("fw_devlink", () => {
  const linked = (link = {}) => ({ uart: { firmwareLinks: [{ supplier: "clock", ...link }] }, clock: {} });

  test.each([
    ["on", ["uart"]],
    ["permissive", []],
    ["off", []],
  ])("=%s leaves %j pending behind a supplier without a driver", (fwDevlink, pending) => {
    expect(play(linked(), [...both, "add-driver uart"], { fwDevlink }).pending).toEqual(pending);
  });

  test("drops that link at the timeout", () => {
    expect(play(linked(), [...both, "add-driver uart", "timeout"]).bound).toEqual({ uart: "uart" });
  });

  test("waits even then for a node that has no device", () => {
    const { reasons } = play(linked({ nested: true, node: "/clock/pll" }), [
      ...both,
      "add-driver uart",
      "timeout",
    ]);
    expect(reasons).toEqual({ uart: "platform: wait for supplier /clock/pll" });
  });

  test("relaxes a cycle", () => {
    const devices = { ...linked(), clock: { firmwareLinks: [{ supplier: "uart" }] } };
    expect(play(devices, [...both, "add-driver uart"]).bound).toEqual({ uart: "uart" });
  });
});

describe("buses", () => {
  const devices = { chip: { bus: "i2c" } };
  const buses = [{ name: "i2c" }];

  test("match only their own drivers", () => {
    expect(run(scenarioOf(devices, { buses })).bound).toEqual({});
  });

  test("take their devices and drivers with them, and can come back", () => {
    const add = ["add-bus i2c", "add-device chip", "add-driver chip"];
    const { removes, bound } = play(devices, [...add, "remove-bus i2c", ...add], {
      buses,
      drivers: { chip: { bus: "i2c" } },
    });
    expect([removes, bound]).toEqual([["chip"], { chip: "chip" }]);
  });

  test("have to be there first", () => {
    const { all } = play(devices, ["add-device chip", "add-bus i2c"], { buses });
    expect(all("input.rejected")).toMatchObject([
      { reason: 'device "chip" is on bus "i2c", which is not registered' },
    ]);
  });
});

describe("threads", () => {
  const slow = { a: { probeMs: 5 }, b: { probeMs: 7 } };

  test.each(["3.18", "6.12"])("let async probes overlap in virtual time on %s", (kernel) => {
    const lines = ["add-device a", "add-device b", "add-driver a &", "add-driver b"];
    expect(play(slow, lines, { kernel }).time).toBe(12);
    expect(play(slow, lines, { kernel, drivers: { a: { async: true }, b: { async: true } } }).time).toBe(7);
  });

  test("keep out of one device through its lock", () => {
    const drivers = { one: { compatible: ["a"], returns: "ENODEV" }, two: { compatible: ["a"] } };
    const { all } = play(slow, ["add-device a", "add-driver one & @first", "add-driver two @second"], {
      drivers,
    });
    expect(all("probe.started").map(({ thread, time }) => `${thread} ${time}`)).toEqual([
      "first 0",
      "second 5",
    ]);
  });

  test("follow the same schedule for the same seed, and others for other seeds", () => {
    const eventsOf = (seed) => JSON.stringify(run(example("race.json"), { seed }).events);
    expect(eventsOf(1)).toBe(eventsOf(1));
    expect(new Set([1, 2, 3, 4, 5].map(eventsOf)).size).toBe(5);
  });
});

describe("a run that never settles", () => {
  test.each([
    ["livelock.json", undefined, ["pmic", "rtc"]],
    ["livelock.json", 3, ["pmic", "rtc"]],
    ["storm.json", undefined, ["mmc0", "mmc1", "mmc2"]],
  ])("is reported for %s with seed %s", (name, seed, devices) => {
    const { livelock, looping } = run(example(name), { seed });
    expect([livelock, looping.toSorted()]).toEqual([true, devices]);
  });

  /** The livelock, with a device beside it that its own thread is slow to probe. */
  function beside(slow, probeMs, ...drivers) {
    const devices = {
      pmic: { needs: ["clock"], children: ["rtc"], childrenFirst: true, probeMs },
      rtc: {},
      clock: {},
      [slow]: { probeMs: 6_000 },
    };
    const all = {
      pmic: {},
      rtc: {},
      ...Object.fromEntries(
        drivers.map(([name, returns]) => [name, { compatible: [slow], async: true, returns }]),
      ),
    };
    const lines = [
      ...Object.keys(all).map((name) => `add-driver ${name}`),
      "add-device pmic",
      `add-device ${slow} &`,
      "late-init",
    ];
    return play(devices, lines, { drivers: all });
  }

  test("is reported though it takes no time and another thread sleeps", () => {
    expect(beside("disk", 0, ["disk"])).toMatchObject({ livelock: true, bound: { disk: "disk" } });
  });

  test.each([0, 1])(
    "is not mistaken for one whose probes of %i ms loop until a slow supplier binds",
    (probeMs) => {
      const { livelock, bound } = beside("clock", probeMs, ["first", "ENODEV"], ["second"]);
      expect([livelock, bound.pmic]).toEqual([undefined, "pmic"]);
    },
  );
});

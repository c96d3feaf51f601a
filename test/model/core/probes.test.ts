import { describe, expect, test } from "vitest";
import { createMachine, fromCallback, fromPromise } from "xstate";
import { createDriverCore, ofDevice, ofType, replay, toLog, verify } from "../../../src/index.js";

/** A core past late-init, with one device for each probe. */
async function coreWith(probes, driver = {}) {
  const core = createDriverCore();
  const seen = { log: "", events: [] };
  core.events$.pipe(toLog()).subscribe((line) => (seen.log += line));
  core.events$.subscribe((event) => seen.events.push(event));
  core.lateInit();
  for (const [name, probe] of Object.entries(probes)) {
    core.addDevice({ name });
    core.addDriver({ name, probe, ...driver });
  }
  return Object.assign(seen, {
    core,
    returned: () => seen.events.filter(({ type }) => type === "probe.returned"),
  });
}

const never = () => new Promise(() => {});
const tick = () => new Promise(setImmediate);
const failWith = (error) => () => {
  throw error;
};

describe("a probe", () => {
  test.each([
    ["a function", () => {}, "OK"],
    ["a function that returns an errno", () => "ENODEV", "ENODEV"],
    ["a function that returns the kernel's number", () => -19, "ENODEV"],
    ["a function that misspells an errno", () => "EPROBE_DEFFER", "EIO"],
    ["a rejection that has no text", () => Promise.reject(Object.create(null)), "EIO"],
    ["a function that forgets its resource's name", ({ manage }) => manage(() => {}), "EIO"],
    ["a promise", async () => "EINVAL", "EINVAL"],
    ["promise logic", fromPromise(async () => "ENXIO"), "ENXIO"],
    [
      "a machine",
      createMachine({ initial: "a", states: { a: { after: { 1: "b" } }, b: { type: "final" } } }),
      "OK",
    ],
    ["a function that throws", failWith(new Error("boom")), "EIO"],
    ["a function that throws what is no error", failWith(undefined), "EIO"],
    [
      "a rejection with an errno for its code",
      () => Promise.reject(Object.assign(new Error("taken"), { code: "EADDRINUSE" })),
      "EADDRINUSE",
    ],
    ["logic that fails as it starts", fromCallback(failWith(new Error("boom"))), "EIO"],
    ["a machine whose context throws", createMachine({ context: failWith(new Error("boom")) }), "EIO"],
  ])("can be %s", async (_, probe, result) => {
    const seen = await coreWith({ it: probe, next() {} });
    await seen.core.waitForDeviceProbe();
    expect(seen.returned()).toMatchObject([
      { device: "it", result },
      { device: "next", result: "OK" },
    ]);
    expect(verify(seen.log)).toBeUndefined();
  });

  test("that throws leaves its message in the log", async () => {
    const { returned } = await coreWith({ uart: failWith(new Error("no such port")) });
    expect(returned()).toMatchObject([{ reason: "uart: no such port" }]);
  });

  test("defers through need(), and is not called again by a replay or a verification", async () => {
    let calls = 0;
    const uart = ({ need }) => {
      calls++;
      need("clock");
    };
    const { core, log, returned } = await coreWith({ uart, clock() {} });
    expect(returned()[0]).toMatchObject({ result: "EPROBE_DEFER", waitsFor: "clock" });
    expect([replay(log).bound, verify(log), calls]).toEqual([core.state.bound, undefined, 2]);
  });

  test("that is overtaken by its supplier is retried, thanks to the trigger count", async () => {
    const uart = async ({ isBound }) => {
      const wasReady = isBound("clock");
      await tick();
      return wasReady ? "OK" : "EPROBE_DEFER";
    };
    const seen = await coreWith({ uart, clock() {} }, { async: true });
    await seen.core.waitForDeviceProbe();
    expect(seen.events.filter(({ type }) => type === "trigger.repeated")).toHaveLength(1);
    expect([seen.core.state.bound, verify(seen.log)]).toEqual([{ uart: "uart", clock: "clock" }, undefined]);
  });

  test("stays with its driver when another of the same name is refused", async () => {
    const calls = [];
    const core = createDriverCore();
    core.addDriver({ name: "uart", probe: () => void calls.push("first") });
    core.addDriver({ name: "uart", probe: () => void calls.push("second") });
    core.addDevice({ name: "uart" });
    core.send({ type: "remove-driver", driver: "uart" });
    core.addDriver({ name: "uart" });
    expect([calls, core.state.bound]).toEqual([["first"], { uart: "uart" }]);
  });

  test("that is in flight gets its chance to end a loop", async () => {
    const core = createDriverCore();
    core.lateInit();
    for (const driver of [{ name: "rtc" }, { name: "pmic" }, { name: "clock", async: true, probe: tick }])
      core.addDriver(driver);
    core.addDevice({ name: "clock" });
    core.addDevice({ name: "pmic", needs: ["clock"], children: [{ name: "rtc" }], childrenFirst: true });
    await core.waitForDeviceProbe();
    expect(Object.keys(core.state.bound)).toContain("pmic");
  });

  test("may register more devices", async () => {
    const core = createDriverCore();
    core.addDriver({ name: "chip" });
    core.addDriver({ name: "bus", probe: () => core.addDevice({ name: "chip" }) });
    core.addDevice({ name: "bus" });
    await core.waitForDeviceProbe();
    expect(core.state.bound).toEqual({ bus: "bus", chip: "chip" });
  });
});

describe("managed resources", () => {
  const holding =
    (released, then = () => {}) =>
    ({ device, manage }) => {
      manage("first", () => released.push(`${device} first`));
      manage("broken", failWith(new Error("cannot")));
      manage("slow", () => tick().then(() => released.push(`${device} slow`)));
      return then();
    };

  test.each([
    ["fails", failWith(new Error("boom"))],
    ["defers", () => "EPROBE_DEFER"],
  ])("are released in reverse, each in its turn, when the probe %s", async (_, then) => {
    const released = [];
    const seen = await coreWith({ a: holding(released, then) });
    await seen.core.waitForDeviceProbe();
    expect([released, verify(seen.log)]).toEqual([["a slow", "a first"], undefined]);
  });

  test("are kept while the device is bound, and released when it is unbound", async () => {
    const released = [];
    const { core } = await coreWith({ a: holding(released) });
    expect(released).toEqual([]);
    core.send({ type: "unbind", device: "a" });
    await core.waitForDeviceProbe();
    expect(released).toEqual(["a slow", "a first"]);
  });

  test("are released in reverse PM order when the core stops, a probe in flight's too", async () => {
    const released = [];
    const { core } = await coreWith({ a: holding(released), b: holding(released, never) });
    await core.stop();
    expect(released).toEqual(["b slow", "b first", "a slow", "a first"]);
  });

  test("that are handed over after the probe has returned go first, each in its turn", async () => {
    const released = [];
    let later;
    const { core } = await coreWith({
      a({ manage }) {
        manage("early", () => released.push("early"));
        later = manage;
      },
    });
    later("slow", () => tick().then(() => released.push("slow")));
    later("last", () => released.push("last"));
    core.send({ type: "unbind", device: "a" });
    await core.waitForDeviceProbe();
    expect(released).toEqual(["last", "slow", "early"]);
  });

  test("that a probe acquires after the core has stopped are released at once", async () => {
    const released = [];
    const { core } = await coreWith({
      late: ({ manage }) => tick().then(() => manage("port", () => released.push("port"))),
    });
    await core.stop();
    await tick();
    expect(released).toEqual(["port"]);
  });
});

describe("createDriverCore", () => {
  test("throws on a malformed input, naming the field, and goes on", async () => {
    const { core } = await coreWith({});
    expect(() => core.addDevice({ name: "uart", neds: [] })).toThrow(
      'device.neds: unknown field; did you mean "needs"?',
    );
    expect(() => core.send({ type: "add-devise" })).toThrow('did you mean "add-device"?');
    core.addDevice({ name: "uart" });
    expect(core.state.dpmOrder).toEqual(["uart"]);
  });

  test("refuses an unknown kernel, and inputs after it has stopped", async () => {
    expect(() => createDriverCore({ kernel: "5.4" })).toThrow("kernel: expected one of 3.18, 6.12");
    const core = createDriverCore();
    await core.stop();
    expect(() => core.lateInit()).toThrow("has been stopped");
  });

  test("refuses an option that it does not know", () => {
    expect(() => createDriverCore({ kernal: "3.18" })).toThrow(
      'kernal: unknown option; did you mean "kernel"?',
    );
  });

  test("stops at once, even from inside a probe", async () => {
    const core = createDriverCore();
    const probed = [];
    for (const name of ["a", "b"]) core.addDevice({ name, compatible: ["any"] });
    core.addDriver({ name: "any", probe: ({ device }) => void (probed.push(device) && core.stop()) });
    await tick();
    expect(probed).toEqual(["a"]);
  });

  test("gives states that later events leave alone", async () => {
    const { core } = await coreWith({});
    const before = core.state;
    core.addDevice({ name: "uart" });
    expect([before.devices, core.state.devices]).toEqual([{}, { uart: { state: "unbound", driver: null } }]);
  });

  test("takes any name for a device or a driver", async () => {
    const core = createDriverCore();
    for (const name of ["__proto__", "constructor", "coordinator", "main"]) {
      core.addDevice({ name });
      core.addDriver({ name });
    }
    expect(Object.keys(core.state.bound)).toEqual(["__proto__", "constructor", "coordinator", "main"]);
  });

  test("rejects waitForDeviceProbe when probing never settles", async () => {
    const { core } = await coreWith({ rtc: undefined });
    core.send({ type: "remove-device", device: "rtc" });
    core.addDriver({ name: "pmic" });
    core.addDevice({ name: "pmic", needs: ["clock"], children: [{ name: "rtc" }], childrenFirst: true });
    await expect(core.waitForDeviceProbe()).rejects.toThrow("probing never settles: pmic, rtc loop");
    await expect(createDriverCore({ snapshot: core.persist() }).waitForDeviceProbe()).rejects.toThrow(
      "never settles",
    );
  });

  test("moves only step by step while it is paused", () => {
    const core = createDriverCore({ paused: true });
    const types = [];
    core.events$.subscribe(({ type }) => types.push(type));
    core.addDevice({ name: "uart" });
    expect(types).toEqual([]);
    core.send({ type: "step" });
    core.send({ type: "step" });
    expect(types).toEqual(["add-device", "device.added"]);
    core.send({ type: "resume" });
    expect(types.at(-1)).toBe("run.settled");
  });

  test("has operators that pick events by kind and by device", () => {
    const core = createDriverCore();
    const picked = [];
    core.events$
      .pipe(ofDevice("b"), ofType("add-device", "device.bound"))
      .subscribe(({ type }) => picked.push(type));
    core.addDriver({ name: "any", compatible: ["a", "b"] });
    for (const name of ["a", "b"]) core.addDevice({ name });
    expect(picked).toEqual(["add-device", "device.bound"]);
  });
});

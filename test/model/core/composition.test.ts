import { afterEach, describe, expect, test, vi } from "vitest";
import { createActor, createMachine, fromCallback, SimulatedClock, sendParent, waitFor } from "xstate";
import { createDriverCore, driverCore, simulate, verify } from "../../../src/index.js";
import { example, run, scenarioOf } from "../../support/run.js";
import { addBoth, hostOf, logOf, tell } from "./hosts.js";

afterEach(() => vi.useRealTimers());

test("cores run side by side under one host, each with its own devices and numbering", () => {
  const host = createActor(hostOf(driverCore({ forward: ["device.bound"] }), "left", "right")).start();
  tell(host, "left", ...addBoth("uart"));
  tell(host, "right", ...addBoth("uart"), ...addBoth("spi"));
  const { heard, left, right } = host.getSnapshot().context;
  expect(heard.map(({ core, device }) => `${core} ${device}`)).toEqual([
    "left uart",
    "right uart",
    "right spi",
  ]);
  expect(heard[0].seq).toBe(heard[1].seq);
  expect([left, right].map((core) => core.getSnapshot().context.dpmOrder)).toEqual([
    ["uart"],
    ["uart", "spi"],
  ]);
});

test("a core emits what it forwards, which is the log", () => {
  const scenario = example("race.json");
  const host = createActor(hostOf(driverCore({ scenario }), "core"));
  const emitted = [];
  host.getSnapshot().context.core.on("*", (event) => emitted.push(event));
  host.start();
  expect(emitted).toEqual(run(scenario).events);
  expect(host.getSnapshot().context.heard).toEqual(emitted.map((event) => ({ ...event, core: "core" })));
});

test.each([
  ["the host stops", (host) => host.stop()],
  ["the host stops it", (host) => host.send({ type: "dismiss", id: "core" })],
])("nothing of a core is left running when %s", (_, stop) => {
  vi.useFakeTimers();
  const ended = [];
  const slow = fromCallback(({ input: { manage, signal } }) => {
    manage("irq", () => ended.push("released"));
    signal.addEventListener("abort", () => ended.push("aborted"));
    return () => ended.push("stopped");
  });
  const scenario = scenarioOf(
    { slow: {}, b: {}, c: {} },
    { drivers: { slow: { async: true }, b: {}, c: {} } },
  );
  const actors = new Set();
  const logic = driverCore({ scenario: { ...scenario }, probes: { slow }, paceMs: 10 });
  const host = createActor(hostOf(logic, "core"), {
    inspect: ({ actorRef }) => actors.add(actorRef),
  }).start();
  vi.advanceTimersByTime(10);
  stop(host);
  const below = [...actors].filter((actor) => actor !== host && actor._parent);
  expect(below.map(({ id }) => id)).toEqual([
    "core",
    "coordinator",
    "worker",
    "slow",
    "b",
    "c",
    "probe:slow",
  ]);
  expect(below.filter((actor) => actor.getSnapshot().status === "active")).toEqual([]);
  expect([ended.toSorted(), vi.getTimerCount()]).toEqual([["aborted", "released", "stopped"], 0]);
});

test("a paced core leaves no timer behind when it is stopped half way", () => {
  vi.useFakeTimers();
  const events = [];
  const subscription = simulate(example("camera.yaml"), { paceMs: 100 }).subscribe((event) =>
    events.push(event),
  );
  vi.advanceTimersByTime(250);
  expect([events.at(-1).type.startsWith("probe."), vi.getTimerCount()]).toEqual([true, 1]);
  subscription.unsubscribe();
  expect(vi.getTimerCount()).toBe(0);
});

test("a host is persisted and restored with its core, and a probe that was in flight starts again", async () => {
  const scenario = scenarioOf({ uart: { needs: ["clock"] }, clock: {} });
  const machineWith = (clock) =>
    hostOf(driverCore({ scenario, probes: { clock }, forward: ["device.bound"] }), "core");
  const first = createActor(machineWith(() => new Promise(() => {}))).start();
  const snapshot = JSON.parse(JSON.stringify(first.getPersistedSnapshot()));
  first.stop();

  const second = createActor(
    machineWith(async () => {}),
    { snapshot },
  );
  expect(second.getSnapshot().context.core.getSnapshot().context).toMatchObject({
    pending: ["uart"],
    probeCount: 1,
  });
  const { context } = await waitFor(second.start(), ({ context }) => context.heard.length === 2);
  expect(context.heard.map(({ device }) => device)).toEqual(["clock", "uart"]);
});

test("a malformed input is the core's error, and still nothing is left running", () => {
  const released = [];
  const logic = driverCore({
    probes: { uart: ({ manage }) => manage("irq", () => released.push("irq")) },
    forward: [],
  });
  const host = createActor(hostOf(logic, "core")).start();
  tell(host, "core", ...addBoth("uart"), { type: "add-device", device: {} });
  expect(host.getSnapshot().context.heard).toMatchObject([
    { error: { message: "device.name: missing; expected a string" } },
  ]);
  expect(released).toEqual(["irq"]);
});

test("thousands of devices, each the supplier of the next, need no deep stack", () => {
  const names = Array.from({ length: 3_000 }, (_, i) => `dev${i}`);
  const devices = names.map((name, i) => [name, { compatible: ["link"], needs: [names[i - 1] ?? "root"] }]);
  const scenario = scenarioOf(
    { ...Object.fromEntries(devices), root: {} },
    { drivers: { link: {}, root: {} } },
  );
  expect(Object.keys(run(scenario).bound)).toHaveLength(3_001);
});

describe("what a host is sent", () => {
  const heardBy = (options, ...inputs) => {
    const host = createActor(hostOf(driverCore(options), "core")).start();
    tell(host, "core", ...inputs);
    return host.getSnapshot().context.heard;
  };

  test("can be the facts, without the echo of its inputs", () => {
    const inputs = [...addBoth("uart"), { type: "late-init" }, { type: "timeout" }];
    const isEcho = ({ type }) => inputs.some((input) => input.type === type);
    const all = heardBy({}, ...inputs);
    expect(all.filter(isEcho)).toHaveLength(4);
    expect(heardBy({ forward: "facts" }, ...inputs)).toEqual(all.filter((event) => !isEcho(event)));
    expect(() => driverCore({ forward: "fact" })).toThrow('forward: expected "facts" or a list');
  });

  test("makes the core's own log, whichever kernel it is", () => {
    const options = { kernel: "3.18", without: "trigger-count", seed: 7 };
    const scenario = example("race.json");
    expect(logOf(heardBy({ scenario, ...options }))).toBe(run(scenario, options).log);
  });

  const saying = (event) =>
    createMachine({
      initial: "working",
      states: { working: { entry: sendParent(event), always: "done" }, done: { type: "final" } },
    });

  test("has what a probe sends to its parent, in its place among the facts", () => {
    const heard = heardBy({ probes: { uart: saying({ type: "PROGRESS", part: 1 }) } }, ...addBoth("uart"));
    const at = heard.findIndex(({ type }) => type === "PROGRESS");
    expect(heard.slice(at - 1, at + 2).map(({ type }) => type)).toEqual([
      "probe.called",
      "PROGRESS",
      "code.answered",
    ]);
    expect(heard[at]).toEqual({ type: "PROGRESS", part: 1 });
    expect(verify(logOf(heard))).toBeUndefined();
  });

  test("has it at once from a probe that takes time, whatever is forwarded", () => {
    let say;
    const uart = fromCallback(({ sendBack }) => {
      say = sendBack;
    });
    const host = createActor(hostOf(driverCore({ probes: { uart }, forward: [] }), "core")).start();
    tell(host, "core", ...addBoth("uart"));
    say({ type: "PROGRESS" });
    expect(host.getSnapshot().context.heard).toEqual([{ type: "PROGRESS" }]);
  });

  test("but an input from a probe is the core's", () => {
    const core = createDriverCore({
      probes: { hub: saying({ type: "add-device", device: { name: "mouse" } }) },
    });
    for (const input of addBoth("hub")) core.send(input);
    expect(core.state.dpmOrder).toEqual(["hub", "mouse"]);
  });
});

describe("on the host's clock", () => {
  const slow = (name, probeMs) => [
    { type: "add-driver", driver: { name, async: true } },
    { type: "add-device", device: { name, probeMs } },
  ];

  test("a probe takes its time from whenever it starts, and the log verifies", () => {
    const clock = new SimulatedClock();
    const host = createActor(hostOf(driverCore({ hostClock: true }), "core"), { clock }).start();
    const after = (ms) => {
      clock.increment(ms);
      const { context, atRest } = host.getSnapshot().children.core.getSnapshot();
      return [Object.keys(context.bound).sort().join(), atRest];
    };
    tell(host, "core", ...slow("disk", 100));
    expect(after(60)).toEqual(["", false]);
    tell(host, "core", ...slow("wifi", 50));
    expect([39, 1, 9, 1].map(after)).toEqual([
      ["", false],
      ["disk", false],
      ["disk", false],
      ["disk,wifi", true],
    ]);
    expect(verify(logOf(host.getSnapshot().context.heard))).toBeUndefined();
  });

  test("the deferred probe timeout does too, and a new driver extends it", () => {
    const clock = new SimulatedClock();
    const core = createDriverCore({ clock, deferredProbeTimeout: 10 });
    core.addDriver({ name: "gpu" });
    core.addDevice({ name: "gpu", optional: ["iommu"] });
    core.lateInit();
    clock.increment(6_000);
    core.addDriver({ name: "other" });
    clock.increment(9_999);
    expect(core.state.pending).toEqual(["gpu"]);
    clock.increment(1);
    expect(core.state.bound).toEqual({ gpu: "gpu" });
  });

  test("a sleep is persisted, and a stop leaves no timer", async () => {
    vi.useFakeTimers();
    const first = createDriverCore({ hostClock: true });
    for (const input of slow("disk", 100)) first.send(input);
    const second = createDriverCore({ hostClock: true, snapshot: first.persist() });
    await first.stop();
    expect(vi.getTimerCount()).toBe(0);
    const settled = second.waitForDeviceProbe();
    await vi.advanceTimersByTimeAsync(100);
    await settled;
    expect(second.state.bound).toEqual({ disk: "disk" });
  });
});

describe("a core that is stopped and started again", () => {
  /** What React's binding does to an actor whose component goes or is hidden. */
  function unmount(actor) {
    const snapshot = actor.getSnapshot();
    actor.observers = new Set();
    actor.stop();
    Object.assign(actor, { _processingStatus: 0, _snapshot: snapshot });
  }

  test("much later has let go of its resources meanwhile, and goes on with the same actors and log", async () => {
    const release = vi.fn();
    const core = createActor(driverCore({ probes: { rtc: ({ manage }) => manage("irq", release) } }));
    const events = [];
    function mount() {
      core.on("*", (event) => events.push(event));
      core.start();
    }
    const uart = core.getSnapshot().device("uart");
    for (const input of addBoth("rtc")) {
      mount();
      core.send(input);
      unmount(core);
    }
    expect(release).not.toHaveBeenCalled();
    await Promise.resolve();
    expect(release).toHaveBeenCalledOnce();
    mount();
    for (const input of addBoth("uart")) core.send(input);
    expect([uart.getSnapshot().value, core.getSnapshot().context.dpmOrder]).toEqual([
      "bound",
      ["rtc", "uart"],
    ]);
    expect(verify(logOf(events))).toBeUndefined();
  });

  test("without its snapshot put back stays stopped, as a machine does", () => {
    const core = createActor(driverCore()).start();
    core.stop().start().send({ type: "late-init" });
    expect(core.getSnapshot().status).toBe("stopped");
  });
});

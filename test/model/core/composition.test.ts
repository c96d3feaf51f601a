import { afterEach, expect, test, vi } from "vitest";
import { assign, createActor, fromCallback, sendTo, setup, stopChild, waitFor } from "xstate";
import { driverCore, simulate } from "../../../src/index.js";
import { example, run, scenarioOf } from "../../support/run.js";

afterEach(() => vi.useRealTimers());

/** A host that spawns a core under each id, and keeps what they send it. */
function hostOf(logic, ...ids) {
  return setup({ actors: { core: logic } }).createMachine({
    context: { heard: [] },
    entry: assign(({ spawn }) => Object.fromEntries(ids.map((id) => [id, spawn("core", { id })]))),
    on: {
      tell: {
        actions: sendTo(
          ({ event }) => event.id,
          ({ event }) => event.input,
        ),
      },
      dismiss: { actions: stopChild(({ event }) => event.id) },
      "*": { actions: assign({ heard: ({ context, event }) => [...context.heard, event] }) },
    },
  });
}

const tell = (host, id, ...inputs) => {
  for (const input of inputs) host.send({ type: "tell", id, input });
};
const addBoth = (name) => [
  { type: "add-driver", driver: { name } },
  { type: "add-device", device: { name } },
];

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

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { createActor, createMachine, fromTransition, sendTo, waitFor } from "xstate";
import { createDriverCore, driverCore, scenarioFromDtb } from "../../../src/index.js";
import * as surface from "../../../src/inspect.js";
import { RECEIVERS } from "./receivers.js";

const scenario = scenarioFromDtb(readFileSync(new URL("../../../docs/examples/board.dtb", import.meta.url)));
const allBound = ({ states }) => Object.values(states).filter((state) => state === "bound").length === 25;

async function serve() {
  const inspector = await surface.serveInspector({ paceMs: 0 });
  onTestFinished(() => inspector.close());
  return inspector;
}

describe.each(Object.entries(RECEIVERS))("the receiver of %s", (receiver, watch) => {
  const probing = receiver === "@xstate/inspect" ? "probing" : { probing: "calling" };

  it("sees a whole board boot: every actor by name, every event and every stage", async () => {
    const inspect = await serve();
    const screen = watch(inspect.host);
    await inspect.connected;
    const core = createDriverCore({ scenario, inspect, paceMs: 1 });
    const starts = [];
    core.events$.subscribe((event) => event.type === "probe.started" && starts.push(event.device));
    await core.waitForDeviceProbe();
    await screen.until(allBound);

    expect(screen.devices.map(({ name }) => name).sort()).toEqual(Object.keys(core.state.devices).sort());
    for (const { name, parent, events } of screen.devices) {
      expect(parent).toBe("driver-core");
      expect(events.filter((type) => type === "probe.started")).toHaveLength(
        starts.filter((device) => device === name).length,
      );
    }
    for (const value of ["unbound", "deferred-pending", "deferred-active", probing])
      expect(screen.named("panel").values).toContainEqual(value);
    expect(screen.named("panel").senders).toEqual(new Set(["driver-core", "coordinator", "worker"]));
    expect(screen.named("worker").values).toContainEqual({ running: "retrying" });

    await core.stop();
    await screen.until(({ actors }) => [...actors.values()].every(({ stopped }) => stopped));
    expect(screen.named("coordinator").context).toMatchObject({
      pending: [],
      triggerCount: core.state.triggerCount,
    });
  });

  it("sees, when it joins late, the actors that are alive and their present states", async () => {
    const inspect = await serve();
    const core = createDriverCore({ inspect });
    for (const name of ["gone", "clk", "idle"]) core.addDevice({ name, compatible: [name] });
    core.addDevice({ name: "uart", compatible: ["uart"], needs: ["idle"] });
    for (const name of ["clk", "uart"]) core.addDriver({ name, compatible: [name] });
    core.send({ type: "remove-device", device: "gone" });
    await core.waitForDeviceProbe();

    const screen = watch(inspect.host);
    await screen.until(() => screen.named("uart"));
    expect(screen.states).toEqual({ clk: "bound", idle: "unbound", uart: "deferred-pending" });
    expect(screen.named("coordinator").context.pending).toEqual(["uart"]);
  });

  it("sees a host machine with the core inside it, whatever its context holds", async () => {
    const inspect = await serve();
    const loop = { big: 1n, server: createServer(), self: {} };
    loop.self = loop;
    const host = createMachine({
      id: "host",
      context: loop,
      initial: "on",
      states: {
        on: {
          type: "parallel",
          invoke: { id: "core", src: driverCore({ scenario }) },
          states: { fan: { on: { poke: { guard: () => true } } }, past: { type: "history" } },
          after: { 1000000: "off" },
        },
        off: { type: "final" },
      },
    });
    const actor = createActor(host, { inspect }).start();
    onTestFinished(() => void actor.stop());

    const screen = watch(inspect.host);
    await screen.until(allBound);
    expect([screen.named("core").parent, screen.named("panel").parent]).toEqual(["host", "core"]);
    expect(screen.named("host").context).toEqual({ big: "1", server: "[Server]", self: "[Circular]" });
  });

  it("sees the end of an actor that throws", async () => {
    const inspect = await serve();
    const screen = watch(inspect.host);
    await inspect.connected;
    const src = fromTransition(() => {
      throw new Error("broken");
    }, {});
    const host = createMachine({
      invoke: { id: "fragile", src, onError: {} },
      on: { poke: { actions: sendTo("fragile", { type: "poke" }) } },
    });
    createActor(host, { inspect }).start().send({ type: "poke" });
    await screen.until(() => screen.named("fragile")?.stopped);
    expect(screen.named("fragile").events).toContain("poke");
  });
});

describe("serveInspector", () => {
  it("is all that reprobe/inspect exports", () => {
    expect(Object.keys(surface)).toEqual(["serveInspector"]);
  });

  it("gives XState 4 each device's name and five states, and first a chart that follows the boot", async () => {
    const inspect = await serve();
    const screen = RECEIVERS["@xstate/inspect"](inspect.host);
    await inspect.connected;
    createDriverCore({ scenario, inspect, paceMs: 1 }).send({ type: "resume" });
    await screen.until(allBound);
    expect(screen.devices.filter(({ name, machine }) => machine.id !== name)).toEqual([]);
    const { states } = screen.named("1000a000.pwm").machine;
    expect(Object.values(states).map(({ type }) => type)).toEqual(Array(5).fill("atomic"));
    expect(states.probing.on["device.bound"][0].target[0].key).toBe("bound");
    const [first] = screen.actors.values();
    expect(first.values.map(({ latestDevice }) => latestDevice)).toEqual(
      expect.arrayContaining(["probing", "bound", "deferred-pending", "deferred-active"]),
    );
  });

  it("lets an inspector step, resume and pause a core, from any of its actors", async () => {
    const inspect = await serve();
    const core = createDriverCore({ inspect, paused: true });
    const heard = [];
    core.events$.subscribe(({ type }) => heard.push(type));
    core.addDevice({ name: "a" });
    const screen = RECEIVERS["@xstate/inspect"](inspect.host);
    const isShown = (run) => () => screen.named("driver-core")?.values.at(-1).run === run;
    await screen.until(() => screen.named("worker"));
    screen.click("driver-core", "step");
    await expect.poll(() => heard).toEqual(["add-device"]);
    screen.click("worker", "resume");
    await screen.until(isShown("running"));
    expect(heard.at(-1)).toBe("run.settled");
    screen.click("a", "pause");
    await screen.until(isShown("paused"));
  });

  it("lets it send nothing else, and nothing to a host", async () => {
    const inspect = await serve();
    const host = createActor(
      createMachine({
        id: "host",
        invoke: { id: "core", src: driverCore({ forward: [] }) },
        entry: sendTo("core", { type: "add-device", device: { name: "a" } }),
        initial: "calm",
        states: { calm: { on: { "*": "disturbed" } }, disturbed: {} },
      }),
      { inspect },
    ).start();
    const { core } = host.getSnapshot().children;
    const saved = core.getPersistedSnapshot();
    const socket = new WebSocket(`ws://${inspect.host}`);
    await once(socket, "open");
    const events = [
      { type: "remove-device", device: "a" },
      { type: "timeout" },
      { type: "xstate.stop" },
      null,
      7,
    ];
    for (const event of events) {
      socket.send(JSON.stringify(event));
      for (const { sessionId } of [host, core])
        socket.send(JSON.stringify({ type: "@xstate.event", sessionId, event }));
    }
    socket.send("not JSON");
    socket.send(
      JSON.stringify({ type: "@xstate.event", sessionId: host.sessionId, event: { type: "pause" } }),
    );
    await waitFor(core, ({ paused }) => paused);
    expect([host.getSnapshot().value, core.getPersistedSnapshot()]).toEqual(["calm", saved]);
  });

  it("lets no other site's page connect", async () => {
    const socket = new WebSocket(`ws://${(await serve()).host}`, { origin: "https://other.test" });
    await expect(once(socket, "open")).rejects.toThrow("403");
  });

  it("serves a start page that loads nothing by itself, and that no other page can frame", async () => {
    const response = await fetch((await serve()).url);
    const page = await response.text();
    expect(page.match(/<button /g)).toHaveLength(2);
    expect(page).not.toMatch(/\s(src|href)=|url\(|@import/);
    expect(response.headers.get("content-security-policy")).toBe("frame-ancestors 'none'");
  });

  it.each([{ port: 70_000 }, { paceMs: -1 }])("refuses %j", async (options) => {
    await expect(surface.serveInspector(options)).rejects.toThrow(
      `${Object.keys(options)}: expected a whole number`,
    );
  });
});

import { from } from "rxjs";
import { describe, expect, test } from "vitest";
import { createActor, sendTo, setup, waitFor } from "xstate";
import { createDriverCore, driverCore } from "../../../src/index.js";
import { addBoth, hostOf, waitingUart } from "./hosts.js";

const pathOf = ({ value }) => (typeof value === "string" ? value : `probing.${value.probing}`);

describe("a device's actor", () => {
  test("shows every transition to RxJS, the stages of a probe included", () => {
    const core = waitingUart();
    const seen = [];
    from(core.device("uart")).subscribe((snapshot) => seen.push(pathOf(snapshot)));
    for (const input of addBoth("clock")) core.send(input);
    expect(seen.slice(0, 3)).toEqual(["deferred-active", "unbound", "probing.checkingSuppliers"]);
    expect(seen.slice(-4)).toEqual(["probing.calling", "probing.binding", "bound", "bound"]);
  });

  test("can be awaited before its device is added", async () => {
    const core = createDriverCore();
    const uart = core.device("uart");
    const bound = waitFor(uart, (snapshot) => snapshot.matches("bound"));
    for (const input of addBoth("uart")) core.send(input);
    expect([(await bound).value, core.device("uart") === uart]).toEqual(["bound", true]);
  });

  test("stops when its device is removed, and a new device has a new one", () => {
    const core = waitingUart();
    const first = core.device("uart");
    core.send({ type: "remove-device", device: "uart" });
    core.addDevice({ name: "uart" });
    expect(first.getSnapshot().status).toBe("stopped");
    expect(core.device("uart").getSnapshot()).toMatchObject({ status: "active", value: "bound" });
  });

  test.each([
    ["has run", waitingUart],
    ["never started", createDriverCore],
  ])("ends a wait when a core that %s stops", async (_, create) => {
    const core = create();
    const never = (name) => waitFor(core.device(name), ({ value }) => value === "bound");
    const waits = Promise.allSettled([never("uart"), never("absent")]);
    await core.stop();
    expect((await waits).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
    expect(core.device("later").getSnapshot().status).toBe("stopped");
  });

  test("is not taken for the coordinator or the worker by its name", () => {
    const core = createDriverCore();
    for (const input of [...addBoth("coordinator"), ...addBoth("worker")]) core.send(input);
    const values = [core.device("coordinator"), core.device("worker"), core.coordinator].map(
      (actor) => actor.getSnapshot().value,
    );
    expect(values).toEqual(["bound", "bound", "earlyBoot"]);
  });

  test("shows a restored state before the core starts", () => {
    const core = createDriverCore({ snapshot: waitingUart().persist() });
    const uart = core.device("uart");
    expect(uart.getSnapshot().value).toBe("deferred-pending");
    expect([...core.coordinator.getSnapshot().context.pending]).toEqual(["uart"]);
    for (const input of addBoth("clock")) core.send(input);
    expect(uart.getSnapshot().value).toBe("bound");
  });

  test("has a subscriber that may send to the core", () => {
    const core = createDriverCore();
    core.device("hub").subscribe(({ value }) => value === "bound" && core.addDevice({ name: "mouse" }));
    core.addDriver({ name: "mouse" });
    for (const input of addBoth("hub")) core.send(input);
    expect(core.state.bound).toEqual({ hub: "hub", mouse: "mouse" });
  });
});

test("what is sent to any of the core's actors changes nothing", () => {
  const actors = new Set();
  const core = waitingUart({
    inspect: ({ actorRef }) => actorRef.id !== "driver-core" && actors.add(actorRef),
  });
  const snapshots = () => [...actors].map((actor) => actor.getSnapshot());
  const [before, saved] = [snapshots(), core.persist()];
  expect([...actors]).toContain(core.device("uart"));
  for (const type of ["probe.started", "trigger", "worker.kicked", "xstate.stop"]) {
    for (const actor of actors) {
      actor.send({ type });
      createActor(setup({}).createMachine({ entry: sendTo(actor, { type }) })).start();
    }
  }
  expect(snapshots().every((snapshot, index) => snapshot === before[index])).toBe(true);
  expect(core.persist()).toEqual(saved);
  for (const input of addBoth("clock")) core.send(input);
  expect(core.device("uart").getSnapshot().value).toBe("bound");
});

test("a host finds the actors on its core's snapshot", () => {
  const host = createActor(hostOf(driverCore(), "core"));
  const { device, coordinator } = host.getSnapshot().children.core.getSnapshot();
  const uart = device("uart");
  host.start();
  for (const input of addBoth("uart")) host.send({ type: "tell", id: "core", input });
  expect([uart.getSnapshot().value, uart.system === host.system]).toEqual(["bound", true]);
  host.stop();
  expect([uart, coordinator].map((actor) => actor.getSnapshot().status)).toEqual(["stopped", "stopped"]);
});

describe("an inspector", () => {
  const inspected = [];
  const core = waitingUart({ inspect: (event) => inspected.push(event) });
  for (const input of addBoth("clock")) core.send(input);
  const of = (id, kind) => inspected.filter(({ actorRef, type }) => actorRef.id === id && type === kind);
  const senders = (id, type) =>
    of(id, "@xstate.event").flatMap(({ event, sourceRef }) => (event.type === type ? sourceRef?.id : []));

  test("is told who sends each event", () => {
    expect(new Set(senders("uart", "probe.started"))).toEqual(new Set(["driver-core", "worker"]));
    for (const [receiver, type, sender] of [
      ["uart", "list.added", "coordinator"],
      ["uart", "trigger.fired", "coordinator"],
      ["uart", "worker.retrying", "worker"],
      ["worker", "worker.kicked", "coordinator"],
      ["coordinator", "take", "worker"],
      ["coordinator", "late-init", "driver-core"],
    ])
      expect(new Set(senders(receiver, type)), type).toEqual(new Set([sender]));
  });

  test.each(["uart", "coordinator", "worker"])(
    "sees of %s all that XState's interpreter would show",
    (id) => {
      const [{ actorRef }, ...received] = of(id, "@xstate.event");
      const plain = [];
      const twin = createActor(actorRef.getSnapshot().machine, {
        inspect: (event) => plain.push(event),
      }).start();
      for (const { event } of received) twin.send(event);
      const brief = (events) =>
        events
          .slice(events.findIndex(({ type }) => type === "@xstate.snapshot"))
          .map(({ type, event, action, snapshot, _transitions }) => [
            type,
            event?.type,
            action,
            snapshot?.value,
            _transitions?.map(({ source, target }) => [source.id, target?.[0].id]),
          ]);
      expect(of(id, "@xstate.action")).not.toEqual([]);
      expect(brief(inspected.filter((event) => event.actorRef === actorRef))).toEqual(brief(plain));
    },
  );
});

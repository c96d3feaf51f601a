// A user's program. It is compiled with `declaration`, so every type that an export infers must have a name.
import assert from "node:assert/strict";
import {
  type CoreEvent,
  type CoreInput,
  createDriverCore,
  driverCore,
  type ForwardedEvent,
  ofType,
  simulate,
  snapshotAt,
  toLog,
  verify,
} from "reprobe";
import { serveInspector } from "reprobe/inspect";
import { coordinatorMachine, deviceMachine, workerMachine } from "reprobe/machines";
import { from, lastValueFrom, toArray } from "rxjs";
import {
  assign,
  createActor,
  createMachine,
  SimulatedClock,
  sendParent,
  sendTo,
  setup,
  transition,
  waitFor,
} from "xstate";

const talking = createMachine({
  entry: sendParent({ type: "hello" }),
  initial: "done",
  states: { done: { type: "final" } },
});
export const logic = driverCore({ hostClock: true, probes: { uart: talking } });

export const host = setup({
  types: {
    context: {} as { heard: (ForwardedEvent | { type: "hello" })[] },
    events: {} as ForwardedEvent | { type: "hello" },
  },
  actors: { core: logic },
  actions: { hear: assign({ heard: ({ context, event }) => [...context.heard, event] }) },
}).createMachine({
  context: { heard: [] },
  invoke: { id: "core", src: "core" },
  entry: [
    sendTo("core", { type: "add-driver", driver: { name: "uart" } }),
    sendTo("core", { type: "add-device", device: { name: "uart", probeMs: 5 } }),
  ],
  on: { "*": { actions: "hear" } },
});
export const spawner = setup({
  actors: { core: logic, deviceMachine, coordinatorMachine, workerMachine },
}).createMachine({
  context: ({ spawn }) => ({ core: spawn("core") }),
});

export const relay = setup({
  types: { events: {} as CoreInput | { type: "quit" } },
  actors: { core: driverCore({ forward: "facts" }) },
}).createMachine({ invoke: { id: "core", src: "core" } });

const clock = new SimulatedClock();
const kinds = new Set<string>();
export const system = createActor(host, {
  clock,
  inspect: (event) => "id" in event.actorRef && event.actorRef.id === "uart" && kinds.add(event.type),
}).start();
export const child = system.getSnapshot().children.core;
assert(child);
export const uart = child.getSnapshot().device("uart");
export const probing = uart.getSnapshot();
assert(probing.matches({ probing: "calling" }));
// @ts-expect-error: there is no such state
assert(!probing.matches("broken"));
clock.increment(5);
export const bound = await waitFor(uart, (device) => device.matches("bound"));
assert(kinds.has("@xstate.microstep") && kinds.has("@xstate.action"));

const { heard } = system.getSnapshot().context;
assert(heard.some(({ type }) => type === "hello"));
const log = (await lastValueFrom(from(heard as CoreEvent[]).pipe(toLog(), toArray()))).join("");
assert.equal(verify(log), undefined);

export const [next, emitted] = transition(logic, child.getSnapshot(), { type: "unbind", device: "uart" });
assert.deepEqual([next.context.bound, child.getSnapshot().context.bound], [{}, { uart: "uart" }]);
assert(emitted.length > 0);
system.stop();
assert.equal(uart.getSnapshot().status, "stopped");

const inspector = await serveInspector({ paceMs: 0 });
export const core = createDriverCore({ snapshot: snapshotAt(log, 2), inspect: inspector });
export const lists = core.coordinator.getSnapshot().context;
export const states$ = from(core.device("spi"));
export const returns$ = core.events$.pipe(ofType("probe.returned"));
export const run$ = simulate({ devices: [], drivers: [] });
const seen: unknown[] = [];
states$.subscribe(({ value }) => seen.push(value));
core.addDevice({ name: "spi", compatible: ["uart"] });
assert(seen.length > 3);
// @ts-expect-error: the types are real, and know that this is no input
assert.throws(() => core.send({ type: "add-devise" }));
await core.stop();
await inspector.close();
console.log("all held");

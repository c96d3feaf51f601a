import { from } from "rxjs";
import { assign, sendTo, setup, stopChild } from "xstate";
import { createDriverCore, toLog } from "../../../src/index.js";

/** A host that spawns a core under each id, and keeps what they send it. */
export function hostOf(logic, ...ids) {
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

export const tell = (host, id, ...inputs) => {
  for (const input of inputs) host.send({ type: "tell", id, input });
};
export const addBoth = (name) => [
  { type: "add-driver", driver: { name } },
  { type: "add-device", device: { name } },
];

/** A core whose UART is deferred until a clock comes. */
export function waitingUart(options) {
  const core = createDriverCore(options);
  core.addDevice({ name: "uart", needs: ["clock"] });
  core.addDriver({ name: "uart" });
  core.lateInit();
  return core;
}

export function logOf(events) {
  let log = "";
  from(events)
    .pipe(toLog())
    .subscribe((line) => (log += line));
  return log;
}

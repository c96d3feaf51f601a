import { assign, type SnapshotFrom, setup } from "xstate";
import type { Fact } from "./events.js";
import { type OutputOf, output } from "./output.js";
import { portable } from "./portable.js";

/** `passed` ends a retry, however that went. */
export type WorkerEvent =
  | Fact<"worker.kicked" | "worker.started" | "worker.retrying" | "worker.finished">
  | { readonly type: "passed" };

/** What the worker asks its thread to do. Each is carried out by the call of that name in `calls/`. */
const outputs = { startWork: output, retryNext: output, endRetry: output };

export type WorkerOutput = OutputOf<typeof outputs>;

/**
 * deferred_probe_work. There is one, and a work item is queued at most once and never runs beside itself,
 * so a second kick does no harm. It holds no lock of its own while a device is probed.
 */
const machine = setup({
  types: { context: {} as { readonly kickedAgain: boolean }, events: {} as WorkerEvent },
  actions: {
    ...outputs,
    noteKick: assign({ kickedAgain: true }),
    forgetKick: assign({ kickedAgain: false }),
  },
  guards: { kickedAgain: ({ context }) => context.kickedAgain },
}).createMachine({
  id: "worker",
  context: { kickedAgain: false },
  initial: "idle",
  states: {
    idle: { on: { "worker.kicked": "queued" } },
    queued: { entry: ["forgetKick", "startWork"], on: { "worker.started": "running" } },
    running: {
      initial: "taking",
      on: { "worker.kicked": { actions: "noteKick" } },
      states: {
        taking: {
          entry: "retryNext",
          on: {
            "worker.retrying": "retrying",
            "worker.finished": [
              { guard: "kickedAgain", target: "#worker.queued" },
              { target: "#worker.idle" },
            ],
          },
        },
        retrying: { entry: "endRetry", on: { passed: "taking" } },
      },
    },
  },
});

export const workerMachine = portable(machine);

export type WorkerSnapshot = SnapshotFrom<typeof workerMachine>;

/** work_pending() */
export const isQueued = ({ value, context }: WorkerSnapshot): boolean =>
  value === "queued" || context.kickedAgain;

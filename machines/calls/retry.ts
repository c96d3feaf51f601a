import type { Kernel } from "../kernel/kernel.js";
import { isQueued } from "../worker.js";
import { probeDevice } from "./attach.js";
import { dependentsOf } from "./dependents.js";
import type { Handlers } from "./handlers.js";

function finishRun(kernel: Kernel): void {
  const flushes = kernel.globals.flushes.map(({ thread, runs }) => ({ thread, runs: runs - 1 }));
  kernel.set({ flushes: flushes.filter(({ runs }) => runs > 0) });
  kernel.tellWorker({ type: "worker.finished" });
}

/** The retry worker's steps, and the places that set it going and wait for it. */
export const retryCalls = {
  trigger: (kernel) => kernel.coordinate({ type: "trigger" }),

  startWork: (kernel) => kernel.tellWorker({ type: "worker.started" }),

  // One turn of the loop in deferred_probe_work_func()
  retryNext(kernel) {
    const device = kernel.lists.active.first();
    if (device === undefined) return finishRun(kernel);
    const devices = kernel.profile.hasDeviceLinks ? dependentsOf(kernel, device) : [device];
    kernel.coordinate({ type: "take", devices });
    const fact = { type: "worker.retrying", device } as const;
    kernel.cause = kernel.devices.get(device)?.activatedBy ?? null;
    kernel.tellWorker(fact);
    kernel.send(device, fact);
    kernel.next(probeDevice(kernel, device, "retry"));
    kernel.record({ type: "pm.moved", devices });
  },

  endRetry: (kernel) => kernel.tellWorker({ type: "passed" }),

  // flush_work() waits for the run in progress and the run that is queued, and for none queued later.
  flushWorker(kernel, _, thread) {
    const worker = kernel.worker.snapshot;
    const runs = Number(typeof worker.value !== "string") + Number(isQueued(worker));
    if (runs === 0) return;
    kernel.set({ flushes: [...kernel.globals.flushes, { thread, runs }] });
    kernel.next([{ type: "awaitWorker" }]);
  },

  triggerAndFlush(kernel) {
    kernel.coordinate({ type: "trigger" });
    kernel.next([{ type: "flushWorker" }]);
  },
} satisfies Handlers;

import { probeDevice } from "../../../machines/calls/attach.js";
import type { KernelState } from "../../../machines/kernel/state.js";
import { createScheduler } from "../../../machines/schedule.js";
import { step } from "../../../machines/step.js";
import type { Model } from "./model.js";

/** Far more than a probe with all its children takes. A retry that sets off a livelock is given up here. */
const MOST_STEPS = 20_000;

function retryBinds(model: Model, state: KernelState, device: string): boolean {
  let hasBound = false;
  const kernel = model.fork(state, (event) => {
    if (event.type === "device.bound" && event.device === device) hasBound = true;
  });
  const scheduler = createScheduler();
  kernel.schedule("retry", probeDevice(kernel, device));
  for (let steps = 0; steps < MOST_STEPS && !hasBound; steps++) {
    const thread = scheduler.choose(kernel);
    if (!thread) break;
    step(kernel, thread);
  }
  return hasBound;
}

/** In a state at rest: the pending devices that one more retry would bind, and that will never get it. */
export function strandedIn(model: Model, state: KernelState): string[] {
  return state.coordinator.context.pending.toArray().filter((device) => retryBinds(model, state, device));
}

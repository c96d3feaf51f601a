import type { Kernel } from "../../../machines/kernel/kernel.js";
import { nextCall, type Thread } from "../../../machines/kernel/thread.js";
import { canRun, step } from "../../../machines/step.js";
import type { Movers } from "./movers.js";

/**
 * Takes one step of a search, starting with `thread`, and returns the names of all the threads that moved.
 */
export type Stride = (kernel: Kernel, thread: Thread) => readonly string[];

/** No reduction: every call is a step. */
export const singleCalls: Stride = (kernel, thread) => {
  step(kernel, thread);
  return [thread.name];
};

const byName = (a: Thread, b: Thread) => (a.name < b.name ? -1 : 1);

const goesOn = (kernel: Kernel, thread: Thread) =>
  kernel.threads.get(thread.name) === thread && canRun(kernel, thread);

/**
 * Calls with at most one among them that is `shared`, those that acquire before it and those that release
 * after it. Whatever other threads could do in between, they could as well do before or after.
 */
function transaction(kernel: Kernel, thread: Thread, movers: Movers): void {
  let committedBy: string | undefined;
  do {
    const mover = movers.of(kernel, thread);
    const type = nextCall(thread)?.type;
    if (committedBy === "startProbe" && type === "bindDriver" && movers.looksAtOnce) committedBy = undefined;
    if (committedBy && (mover === "shared" || mover === "acquires")) return;
    if (mover === "shared" || mover === "releases") committedBy = type;
    step(kernel, thread);
  } while (goesOn(kernel, thread));
}

/**
 * The partial-order reduction: a transaction of one thread, and then every call of any thread that loses
 * nothing by being made at once. Such calls cannot go on for ever, so no thread is left out of a cycle.
 */
export function reduced(movers: Movers): Stride {
  const isDue = (kernel: Kernel, thread: Thread) => {
    if (!goesOn(kernel, thread)) return false;
    const mover = movers.of(kernel, thread);
    return mover === "local" || mover === "releases";
  };
  return (kernel, first) => {
    // Only the first state has calls that are due. They may start a thread, which then has to have its
    // chance.
    if (!isDue(kernel, first)) transaction(kernel, first, movers);
    const moved = [first.name];
    for (let steps = -1; steps !== kernel.progress.steps; ) {
      steps = kernel.progress.steps;
      // States with one key must move alike, and the key leaves out the order of the threads.
      for (const thread of [...kernel.threads.values()].sort(byName)) {
        if (!isDue(kernel, thread)) continue;
        if (!moved.includes(thread.name)) moved.push(thread.name);
        do step(kernel, thread);
        while (isDue(kernel, thread));
      }
    }
    return moved;
  };
}

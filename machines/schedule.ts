import type { Kernel } from "./kernel/kernel.js";
import { MAIN, nextCall, type Thread } from "./kernel/thread.js";
import { canRun } from "./step.js";

/** Chooses the thread that takes the next step, or nothing if none can. */
export interface Scheduler {
  choose(kernel: Kernel): Thread | undefined;
  /** A seed from which another scheduler would go on to make the same choices. */
  readonly seed: number | undefined;
}

/**
 * One CPU without preemption, on which the registering thread has priority: a thread runs until it blocks,
 * sleeps or ends, and the clock moves only when all are waiting. The recorded kernel is set up in this way.
 */
function chooseInOrder(kernel: Kernel): Thread | undefined {
  const { time, thread: last } = kernel.progress;
  const isReady = (thread: Thread | undefined) =>
    thread !== undefined && thread.wakeAt <= time && canRun(kernel, thread);
  const current = kernel.threads.get(last);
  // A worker that has been queued again gives way between its two runs.
  if (current && isReady(current) && nextCall(current)?.type !== "startWork") return current;
  const main = kernel.threads.get(MAIN);
  if (isReady(main)) return main;
  let earliest: Thread | undefined;
  for (const thread of kernel.threads.values()) {
    if (earliest && thread.wakeAt >= earliest.wakeAt) continue;
    if (!canRun(kernel, thread)) continue;
    if (thread.wakeAt <= time) return thread;
    earliest = thread;
  }
  return earliest;
}

const SWITCH_CHANCE = 0.25;
const OVERTAKE_CHANCE = 0.1;
/** Choosing among the longest waiting keeps a step cheap when there are thousands of threads. */
const MOST_CANDIDATES = 64;

/**
 * Interrupts threads at random, and now and then lets the next sleeper wake ahead of those that are ready.
 */
class RandomScheduler implements Scheduler {
  constructor(public seed: number) {}

  /** A Weyl sequence through an integer hash, so that neighbouring seeds have nothing in common. */
  private random(): number {
    this.seed = (this.seed + 0x9e3779b9) >>> 0;
    let bits = Math.imul(this.seed ^ (this.seed >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  choose(kernel: Kernel): Thread | undefined {
    const usual = chooseInOrder(kernel);
    if (!usual || kernel.threads.size === 1) return usual;
    if (usual.name === kernel.progress.thread && this.random() >= SWITCH_CHANCE) return usual;
    const runnable: Thread[] = [];
    for (const thread of kernel.threads.values()) {
      if (canRun(kernel, thread) && runnable.push(thread) === MOST_CANDIDATES) break;
    }
    const ready = runnable.filter(({ wakeAt }) => wakeAt <= kernel.progress.time);
    if (ready.length === 0) return usual;
    const sleepers = runnable.filter(({ wakeAt }) => wakeAt > kernel.progress.time);
    if (sleepers.length > 0 && this.random() < OVERTAKE_CHANCE) {
      const next = sleepers.reduce((first, other) => (other.wakeAt < first.wakeAt ? other : first));
      // A probe may end early, but the timeout and a `wait` keep to the clock.
      if (nextCall(next)?.type !== "wake") return next;
    }
    return ready[Math.floor(this.random() * ready.length)];
  }
}

export function createScheduler(seed?: number): Scheduler {
  return seed === undefined ? { choose: chooseInOrder, seed } : new RandomScheduler(seed);
}

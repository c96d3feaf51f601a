import { isAsync, isTimer, nextCall, TIMEOUT } from "../kernel/thread.js";
import type { Handlers } from "./handlers.js";
import { linksToConsumers } from "./links.js";

/** Every place where a thread can block, with what lets it go on. */
export const waits = {
  lock: (kernel, { device }) => kernel.device(device).lock === null,

  // flush_work()
  awaitWorker: (kernel, _, thread) => !kernel.globals.flushes.some((flush) => flush.thread === thread),

  // probe_waitqueue
  awaitProbes: (kernel) => kernel.lists.probeCount === 0,

  // async_synchronize_full()
  awaitAsync(kernel) {
    for (const thread of kernel.threads.keys()) if (isAsync(thread)) return false;
    return true;
  },

  awaitTimeout: (kernel) => !kernel.threads.has(TIMEOUT),

  // A clock that is counting is no work in progress.
  awaitThreads({ threads }) {
    const timer = threads.get(TIMEOUT);
    return threads.size === (timer && isTimer(timer) ? 2 : 1);
  },

  // The loop in wait_for_root()
  awaitRoot: (kernel, { root }) => kernel.lists.probeCount === 0 && kernel.isBound(root),

  // The host's code takes no virtual time, so the clock stands while any is at work.
  wake: ({ threads, host: { code } }) =>
    ![...threads.values()].some((thread) => {
      const call = nextCall(thread);
      return (call?.type === "takeAnswer" || call?.type === "awaitCode") && code?.isBusy(call.device);
    }),

  // klist_remove(): a thread that has come to a driver on the bus's list holds it there.
  awaitDriverUnused: (kernel, { leaving }) =>
    ![...kernel.threads.values()].some(({ stack }) =>
      stack.some(
        ({ call }) => (call.type === "tryDrivers" || call.type === "offerDriver") && call.driver === leaving,
      ),
    ),

  // Where the kernel spins until a link has left "consumer probing".
  awaitConsumers: (kernel, { device }) =>
    linksToConsumers(kernel, device).every((link) => link.status !== "consumer-probe"),

  takeAnswer: (kernel, { device }) => !kernel.host.code?.isBusy(device),
  awaitCode: (kernel, { device }) => !kernel.host.code?.isBusy(device),
} satisfies Handlers<boolean>;

const nothing = () => {};

export const waitCalls = {
  lock: (kernel, { device }, thread) => kernel.update(device, { lock: thread }),
  unlock: (kernel, { device }) => kernel.update(device, { lock: null }),
  sleep(kernel, { ms }) {
    const { thread, threads } = kernel;
    thread.wakeAt = kernel.progress.time + ms;
    // To the back of the line: of two that are due together, the first to sleep is the first to wake.
    threads.delete(thread.name);
    threads.set(thread.name, thread);
  },
  wake: nothing,
  awaitWorker: nothing,
  awaitProbes: nothing,
  awaitAsync: nothing,
  awaitTimeout: nothing,
  awaitThreads: nothing,
  awaitDriverUnused: nothing,
  awaitConsumers: nothing,
  awaitCode: nothing,
} satisfies Handlers;

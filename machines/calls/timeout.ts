import type { Kernel } from "../kernel/kernel.js";
import { isTimer, TIMEOUT } from "../kernel/thread.js";
import { relaxIfDriverless } from "./fw-devlink.js";
import type { Handlers } from "./handlers.js";
import { reportPendingSyncState } from "./sync-state.js";

/** The seconds that the timeout's clock counts, or 0 if it has none to count. */
export const secondsToTimeout = ({ profile: { deferredProbeTimeout } }: Kernel): number =>
  typeof deferredProbeTimeout === "number" ? deferredProbeTimeout : 0;

/** driver_deferred_probe_check_state(). A timeout of 0 never fires: it is over when the initcalls are. */
export function hasTimedOut({ coordinator, profile }: Kernel): boolean {
  const phase = coordinator.snapshot.value;
  return phase === "timedOut" || (phase === "awaitingDrivers" && profile.deferredProbeTimeout === 0);
}

/** deferred_probe_extend_timeout(): a clock that is counting starts again. */
export function restartTimeout(kernel: Kernel): void {
  const timer = kernel.threads.get(TIMEOUT);
  if (!timer || !isTimer(timer)) return;
  timer.wakeAt = kernel.progress.time + 1000 * secondsToTimeout(kernel);
  kernel.recordAside({ type: "timeout.scheduled", at: timer.wakeAt });
}

/** Why the timeout cannot be fired now, if it cannot. */
export function timeoutObstacle(kernel: Kernel): string | undefined {
  const timer = kernel.threads.get(TIMEOUT);
  const given = kernel.profile.deferredProbeTimeout;
  if (given === "off" || given === 0) return `the timeout is ${given}, so it never fires`;
  const isAhead =
    given === undefined
      ? !timer && kernel.coordinator.snapshot.value === "awaitingDrivers"
      : timer && isTimer(timer);
  return isAhead ? undefined : "the timeout fires once, after late-init";
}

/** flush_delayed_work(): the timeout is a work item, and takes its turn behind those that are queued. */
export function fireTimeout(kernel: Kernel): void {
  kernel.threads.delete(TIMEOUT);
  kernel.schedule(TIMEOUT, [{ type: "expireTimeout" }]);
  kernel.next([{ type: "awaitTimeout" }]);
}

/** deferred_probe_timeout_work: a thread that sleeps until the clock runs out. */
export const timeoutCalls = {
  // schedule_delayed_work()
  startTimeout(kernel) {
    kernel.schedule(TIMEOUT, [{ type: "wake" }, { type: "expireTimeout" }]);
    restartTimeout(kernel);
  },

  // deferred_probe_timeout_work_func()
  expireTimeout(kernel) {
    kernel.coordinate({ type: "timeout" });
    kernel.record({ type: "timeout.expired" });
    for (const device of kernel.devices.keys()) relaxIfDriverless(kernel, device);
    kernel.next([{ type: "triggerAndFlush" }, { type: "reportPending" }]);
  },

  reportPending(kernel) {
    for (const device of kernel.lists.pending) kernel.recordAside({ type: "timeout.pending", device });
    reportPendingSyncState(kernel);
  },
} satisfies Handlers;

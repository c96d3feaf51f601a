import { type Call, WAIT_FOR_DEVICE_PROBE } from "../kernel/call.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Handlers } from "./handlers.js";
import { resumeSyncState } from "./sync-state.js";
import { secondsToTimeout } from "./timeout.js";

/** deferred_probe_initcall() */
export function lateInit(kernel: Kernel): void {
  kernel.coordinate({ type: "late-init" });
  resumeSyncState(kernel);
  const calls: Call[] = [{ type: "triggerAndFlush" }];
  if (kernel.profile.hasTimeout) calls.push({ type: "finishInitcalls" }, { type: "triggerAndFlush" });
  if (secondsToTimeout(kernel) > 0) calls.push({ type: "startTimeout" });
  kernel.next(calls);
}

/** What the boot does between the initcalls and init. */
export const bootCalls = {
  finishInitcalls: (kernel) => kernel.coordinate({ type: "initcalls-done" }),

  // wait_for_init_devices_probe()
  startBestEffort(kernel, { unless }) {
    if (kernel.profile.fwDevlink !== "on" || (unless !== undefined && kernel.isBound(unless))) return;
    kernel.set({ bestEffort: true });
    kernel.record({ type: "best-effort.started" });
    kernel.coordinate({ type: "trigger" });
    kernel.next([...WAIT_FOR_DEVICE_PROBE, { type: "endBestEffort" }]);
  },

  endBestEffort(kernel) {
    kernel.set({ bestEffort: false });
    kernel.record({ type: "best-effort.ended" });
  },

  // wait_for_root()
  lookForRoot(kernel, { root }) {
    if (kernel.isBound(root)) return kernel.record({ type: "root.found", device: root });
    kernel.record({ type: "root.awaited", device: root });
    kernel.next([{ type: "awaitRoot", root }, { type: "awaitAsync" }]);
  },

  awaitRoot: (kernel, { root }) => kernel.record({ type: "root.found", device: root }),
} satisfies Handlers;

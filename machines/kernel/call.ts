import type { DeviceOutput } from "../device.js";
import type { ProbeResult } from "../errno.js";
import type { Input, Waiting } from "../events.js";
import type { DeviceSpec } from "../specs.js";
import type { WorkerOutput } from "../worker.js";

type On<Type extends string, More = unknown> = Type extends unknown
  ? { readonly type: Type; readonly device: string } & More
  : never;

/**
 * For whom a device is locked, which decides whether its parent is too. `driver`: for one that comes or goes,
 * or for a supplier. `retry`: for the device itself, on another thread than the one that added it.
 */
export type Locker = "driver" | "retry";

/**
 * One uninterruptible step of kernel code. A thread is a stack of these, and a kernel function that takes
 * several steps pushes the rest. They are plain data, so a thread can be persisted, copied and compared.
 */
export type Call =
  | (DeviceOutput & { readonly device: string })
  | WorkerOutput
  | { readonly type: "perform"; readonly input: Input }
  | On<"lock" | "unlock">
  // Registering
  | { readonly type: "addChild"; readonly spec: DeviceSpec; readonly parent: string }
  | On<"finishAdding" | "deferMatch">
  | On<
      "tryDrivers",
      {
        readonly async: boolean;
        /** The driver that had the last turn. */
        readonly driver?: string | undefined;
        readonly skippedAsync?: boolean | undefined;
      }
    >
  | { readonly type: "offerDriver"; readonly driver: string }
  | On<"queueAsyncProbe" | "startAsyncProbe" | "startProbe", { readonly driver: string }>
  // A driver's probe
  | On<"lookAtSupplier", { readonly index: number }>
  | On<"runCode" | "takeAnswer" | "removeChildren">
  | On<"returnFromProbe", Waiting & { readonly result: ProbeResult }>
  | { readonly type: "sleep"; readonly ms: number }
  // Unregistering
  | On<"releaseDriver", { readonly driver?: string | undefined; readonly locker?: Locker | undefined }>
  | On<"unbindConsumers" | "callRemove" | "finishUnbinding" | "killDevice" | "forgetDevice">
  | { readonly type: "awaitDriverUnused" | "detachDriver"; readonly leaving: string }
  | { readonly type: "forgetBus"; readonly bus: string }
  // Waiting, the boot and the timeout
  | On<"awaitCode" | "awaitConsumers">
  | {
      readonly type:
        | "flushWorker"
        | "awaitWorker"
        | "awaitProbes"
        | "awaitAsync"
        | "awaitTimeout"
        | "awaitThreads"
        | "wake";
    }
  | { readonly type: "triggerAndFlush" | "finishInitcalls" | "endBestEffort" }
  | { readonly type: "startBestEffort"; readonly unless?: string | undefined }
  | { readonly type: "lookForRoot" | "awaitRoot"; readonly root: string }
  | { readonly type: "startTimeout" | "expireTimeout" | "reportPending" };

export type CallOf<Type extends Call["type"]> = Call & { readonly type: Type };

/** wait_for_device_probe() */
export const WAIT_FOR_DEVICE_PROBE: readonly Call[] = [
  { type: "flushWorker" },
  { type: "awaitProbes" },
  { type: "awaitAsync" },
];

import { attachCalls } from "./calls/attach.js";
import { bootCalls } from "./calls/boot.js";
import { driverCalls } from "./calls/driver.js";
import type { Handlers } from "./calls/handlers.js";
import { inputCalls } from "./calls/inputs.js";
import { matchCalls } from "./calls/match.js";
import { probeCalls } from "./calls/probe.js";
import { releaseCalls } from "./calls/release.js";
import { retryCalls } from "./calls/retry.js";
import { timeoutCalls } from "./calls/timeout.js";
import { waitCalls, waits } from "./calls/waits.js";
import type { Call } from "./kernel/call.js";
import type { Kernel } from "./kernel/kernel.js";
import { MAIN, nextCall, type Thread } from "./kernel/thread.js";

type Table<Result> = ReadonlyMap<Call["type"], (kernel: Kernel, call: Call, thread: string) => Result>;

const tableOf = <Result>(handlers: Handlers<Result>) =>
  new Map(Object.entries(handlers)) as unknown as Table<Result>;

const CALLS = tableOf({
  ...inputCalls,
  ...attachCalls,
  ...matchCalls,
  ...probeCalls,
  ...driverCalls,
  ...retryCalls,
  ...bootCalls,
  ...timeoutCalls,
  ...releaseCalls,
  ...waitCalls,
} satisfies Required<Handlers>);

const WAITS = tableOf(waits);

/** Whether the thread has something to do and is not blocked. Sleep is the scheduler's business. */
export function canRun(kernel: Kernel, thread: Thread): boolean {
  if (kernel.host.isAsleep?.(thread)) return false;
  const call = nextCall(thread);
  if (!call) return kernel.globals.inputs.size > 0;
  return WAITS.get(call.type)?.(kernel, call, thread.name) ?? true;
}

function takeInput(kernel: Kernel): void {
  const { inputs } = kernel.globals;
  const input = inputs.first();
  if (!input) return;
  kernel.set({ inputs: inputs.shift() });
  kernel.record(input);
  kernel.schedule(input.type === "settle" ? MAIN : (input.on ?? MAIN), [{ type: "perform", input }]);
}

/**
 * The one way in which a kernel moves: a thread that `canRun` makes one call. Live runs, verification and the
 * checker differ only in how they choose the thread. Choosing one that sleeps moves the clock to its waking.
 */
export function step(kernel: Kernel, thread: Thread): void {
  const { progress } = kernel;
  progress.steps++;
  progress.time = Math.max(progress.time, thread.wakeAt);
  kernel.cause = null;
  if (progress.thread !== thread.name) {
    progress.thread = thread.name;
    kernel.recordAside({ type: "thread.switched", step: progress.steps });
  }
  const frame = thread.stack.pop();
  if (!frame) return takeInput(kernel);
  kernel.cause = frame.cause;
  CALLS.get(frame.call.type)?.(kernel, frame.call, thread.name);
  kernel.endIfDone(thread);
}

/** Of threads that cannot run: those that wait for each other, and not just for a root device to come. */
export function deadlocked(threads: readonly Thread[]): Thread[] {
  const blocked = threads.filter(({ stack }) => stack.length > 0);
  const isIdle = (thread: Thread) => ["awaitRoot", "awaitThreads"].includes(nextCall(thread)?.type ?? "");
  return blocked.every(isIdle) ? [] : blocked;
}

/** Says how a run stands in which no thread can run and no host code is at work. */
export function comeToRest(kernel: Kernel): void {
  const threads = deadlocked([...kernel.threads.values()]).map(({ name }) => name);
  kernel.cause = null;
  kernel.record(threads.length > 0 ? { type: "run.deadlocked", threads } : { type: "run.settled" });
}

/** Ends a run that its observer has found to go on for ever. */
export function declareLivelock(kernel: Kernel, devices: readonly string[]): void {
  kernel.cause = null;
  kernel.record({ type: "run.livelocked", devices });
}

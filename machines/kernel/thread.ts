import type { Call } from "./call.js";

export const MAIN = "main";
export const WORKER = "worker";
export const TIMEOUT = "timeout";
const ASYNC = "async:";

export interface Frame {
  readonly call: Call;
  /** The event that led to the call. */
  readonly cause: number | null;
}

export interface Thread {
  readonly name: string;
  /** The next call is the last. */
  stack: Frame[];
  /** The virtual time until which it sleeps. */
  wakeAt: number;
}

export const nextCall = (thread: Thread): Call | undefined => thread.stack[thread.stack.length - 1]?.call;

/** The timeout's thread, while its clock is still counting. */
export const isTimer = (thread: Thread): boolean =>
  thread.name === TIMEOUT && nextCall(thread)?.type === "wake";

export const isAsync = (thread: string): boolean => thread.startsWith(ASYNC);

/** The kernel's own threads take no inputs. */
export const isReserved = (thread: string): boolean =>
  thread === WORKER || thread === TIMEOUT || isAsync(thread);

/** A name that depends only on the present state, so that equal states have equal threads. */
export function asyncThreadName(device: string, taken: ReadonlyMap<string, Thread>): string {
  let name = `${ASYNC}${device}`;
  for (let n = 2; taken.has(name); n++) name = `${ASYNC}${device}#${n}`;
  return name;
}

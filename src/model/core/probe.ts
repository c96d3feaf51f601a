import type { AnyActorLogic } from "xstate";
import type { ProbeResult } from "../../../machines/errno.js";

/** What a probe is given: a function as its argument, actor logic as its `input`. */
export interface ProbeContext {
  readonly device: string;
  readonly driver: string;
  /** Aborted when the core stops, when the probe does not succeed, and when the device is unbound. */
  readonly signal: AbortSignal;
  isBound(device: string): boolean;
  /** Ends the probe with EPROBE_DEFER, by throwing, unless all of these devices are bound. */
  need(...devices: string[]): void;
  /**
   * Hands a resource to the core, which calls `release` if the probe does not succeed, when the device is
   * unbound, or when the core stops. The newest goes first, and a promise is waited for.
   */
  manage(name: string, release: () => unknown): void;
}

/** A probe that returns nothing has succeeded. */
// biome-ignore lint/suspicious/noConfusingVoidType: only `void` admits a function that has no return statement
export type ProbeFunction = (context: ProbeContext) => ProbeResult | void | PromiseLike<ProbeResult | void>;

/** Actor logic ends the probe by reaching its output, which is read like a function's result. */
export type Probe = ProbeFunction | AnyActorLogic;

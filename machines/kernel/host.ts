import type { Answer, CoreEvent } from "../events.js";
import type { Actors } from "./actors.js";
import type { Thread } from "./thread.js";

/** Probes that are the host's own code. Only their answers reach the log. */
export interface DriverCode {
  probe(device: string, driver: string): void;
  /** Whether a probe or a release for this device is still under way. */
  isBusy(device: string): boolean;
  takeAnswer(device: string): Answer;
  release(device: string, resource: string): void;
}

/** Stands in for code whose answers are known. */
export const answering = (takeAnswer: () => Answer): DriverCode => ({
  probe() {},
  release() {},
  isBusy: () => false,
  takeAnswer,
});

/** All that a kernel needs from outside. */
export interface Host {
  readonly actors: Actors;
  /** Needed only if a driver's probe is `"code"`. */
  readonly code?: DriverCode | undefined;
  /** Holds a sleeper back, where time is the host's. */
  readonly isAsleep?: ((thread: Thread) => boolean) | undefined;
  record(event: CoreEvent): void;
}

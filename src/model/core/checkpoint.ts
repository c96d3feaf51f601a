import type { CoreEvent } from "../../../machines/events.js";
import type { KernelState } from "../../../machines/kernel/state.js";
import type { CoreState } from "./core-state.js";
import type { Statuses } from "./statuses.js";

/** What a run goes on from. */
export interface Checkpoint {
  readonly state: KernelState;
  readonly statuses: Statuses;
  readonly seed: number | undefined;
  /**
   * The run has reported that it settled, and has had no input since. One that never settles has to find that
   * again.
   */
  readonly atRest: boolean;
  /** It was taken from a log, and has not moved since. */
  readonly fork?: Fork | undefined;
}

/** A log can be cut at any event, and a kernel only between two steps. This is the difference. */
export interface Fork {
  /** The rest of the step's events, and the state to show until they are out. */
  readonly unsent?: { readonly events: readonly CoreEvent[]; readonly before: CoreState } | undefined;
  /** The log says that the main thread takes an input next, and not yet which. */
  readonly owesInput?: boolean | undefined;
}

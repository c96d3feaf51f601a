import type { CoreEvent } from "../../../machines/events.js";
import type { BootState } from "../../model/event-log/boot-state.js";
import { lastUpTo } from "./search.js";

/** Checkpoints are at least this many events apart, and further where the state is large to copy. */
const LEAST_SPACING = 1000;

/** Finds the state at any event by folding on from the nearest checkpoint before it. */
export class Seeker {
  private readonly checkpoints: BootState[];
  private current: BootState;

  constructor(
    private readonly events: readonly CoreEvent[],
    start: BootState,
  ) {
    this.checkpoints = [start.clone()];
    this.current = start.clone();
  }

  /** Sees each state of the first fold, and keeps a few. */
  offer(state: BootState): void {
    const spacing = Math.max(LEAST_SPACING, state.devices.size + state.links.size, state.seq / 32);
    if (state.seq - (this.checkpoints.at(-1)?.seq ?? 0) >= spacing) this.checkpoints.push(state.clone());
  }

  /** The result is valid until the next call. */
  stateAt(seq: number): BootState {
    const checkpoint = this.checkpoints[lastUpTo(this.checkpoints, seq, (state) => state.seq)];
    if (checkpoint && (seq < this.current.seq || checkpoint.seq > this.current.seq + 1))
      this.current = checkpoint.clone();
    for (const event of this.events.slice(this.current.seq, seq)) this.current.apply(event);
    return this.current;
  }
}

import type { CoreEvent } from "../../../machines/events.js";
import { InputError } from "../../text/input-error.js";
import { BootState } from "./boot-state.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import { type EventLog, readLog } from "./read-log.js";

/** A log's events up to and including event `at`. It is read no further. */
export function* eventsUpTo({ events }: EventLog, at?: number): Generator<CoreEvent> {
  let seq = 0;
  if (at === 0) return;
  for (const event of events) {
    yield event;
    seq = event.seq;
    if (seq === at) return;
  }
  if (at !== undefined) throw new InputError(`there is no event ${at}: the log ends at event ${seq}`);
}

export function foldLog(log: EventLog, at?: number): BootState {
  const state = new BootState(log.header);
  for (const event of eventsUpTo(log, at)) state.apply(event);
  return state;
}

export interface ReplayOptions {
  /** The `seq` of the last event to apply. */
  readonly at?: number | undefined;
}

/** Rebuilds the state from the text of an event log, whole or in pieces. No driver is called. */
export function replay(
  text: string | Iterable<string>,
  { at }: ReplayOptions = {},
): Outcome & { readonly warnings: readonly string[] } {
  const log = readLog(text);
  return { ...outcomeOf(foldLog(log, at)), warnings: log.warnings };
}

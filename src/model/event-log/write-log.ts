import { concatMap, type OperatorFunction } from "rxjs";
import type { CoreEvent } from "../../../machines/events.js";
import type { RunOptions } from "../scenario/options.js";
import { logHeader, logLine } from "./header.js";

const optionsOfRun = new WeakMap<CoreEvent, RunOptions>();

/** A log's header is no event, so a run leaves what goes into it with its first event. */
export function noteFirstEvent(event: CoreEvent, options: RunOptions): void {
  optionsOfRun.set(event, options);
}

/**
 * Turns a run's events into the lines of its log, each with its line feed. The header comes before event 1,
 * so the lines of a restored core carry on the log of the one that was persisted. `options` are needed only
 * for copies of events, such as those that a parent actor is sent.
 */
export function toLog(options: RunOptions = {}): OperatorFunction<CoreEvent, string> {
  return concatMap((event) =>
    event.seq === 1
      ? [logLine(logHeader(optionsOfRun.get(event) ?? options)), logLine(event)]
      : [logLine(event)],
  );
}

import { concatMap, type OperatorFunction } from "rxjs";
import type { CoreEvent } from "../../../machines/events.js";
import type { RunOptions } from "../scenario/options.js";
import { logHeader, logLine } from "./header.js";

const optionsOfRun = new WeakMap<CoreEvent, RunOptions>();

/** A log's header is no event, so a run leaves what goes into it with its first event. */
export function noteFirstEvent(event: CoreEvent, options: RunOptions): void {
  optionsOfRun.set(event, options);
}

/** The event as a parent actor is sent it, which `toLog` takes as it does the event itself. */
export function copyOfEvent(event: CoreEvent, core: string): CoreEvent & { readonly core: string } {
  const copy = { ...event, core };
  const options = event.seq === 1 && optionsOfRun.get(event);
  if (options) noteFirstEvent(copy, options);
  return copy;
}

function lineOf(event: CoreEvent): string {
  if (!("core" in event)) return logLine(event);
  const { core: _, ...logged } = event;
  return logLine(logged as CoreEvent);
}

/**
 * Turns a run's events into the lines of its log, each with its line feed. The header comes before event 1,
 * so the lines of a restored core carry on the log of the one that was persisted. `options` are needed only
 * for events that have been copied, as through JSON.
 */
export function toLog(options: RunOptions = {}): OperatorFunction<CoreEvent, string> {
  return concatMap((event) => {
    if (event.seq === 1) return [logLine(logHeader(optionsOfRun.get(event) ?? options)), lineOf(event)];
    // A host also hears from probes and from XState, and that is no part of the log.
    return event.seq === undefined ? [] : [lineOf(event)];
  });
}

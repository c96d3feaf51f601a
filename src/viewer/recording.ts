import type { CoreEvent } from "../../machines/events.js";
import type { Diagnosis } from "../boot/explain/diagnosis.js";
import type { LogHeader } from "../model/event-log/header.js";
import type { EventLog } from "../model/event-log/read-log.js";
import { InputError } from "../text/input-error.js";
import { counted } from "../text/styled.js";

/** A page holds every event in memory. */
export const MOST_EVENTS = 1_000_000;

/** All that a page shows, as plain data. */
export interface Recording {
  /** The input's name. */
  readonly source: string;
  readonly header: LogHeader;
  readonly events: readonly CoreEvent[];
  /** What a reader should know of how the input was read. */
  readonly notes: readonly string[];
  /** For a kernel log, what `why` makes of it. */
  readonly diagnosis?: Diagnosis | undefined;
  /** The events are yet to come, as updates from the server that sent the page. */
  readonly isLive?: boolean | undefined;
}

/** One message to a page that follows a run. */
export type Update =
  | { readonly type: "events"; readonly events: readonly CoreEvent[] }
  | { readonly type: "end"; readonly notes: readonly string[] };

/** Passes an event on, unless it is one too many. */
export function withinLimit(event: CoreEvent): CoreEvent {
  if (event.seq <= MOST_EVENTS) return event;
  throw new InputError(
    `more than the viewer's limit of ${counted(MOST_EVENTS, "event")}; \`reprobe replay --at\` reads longer logs`,
  );
}

/** A real boot: the events that its log proves, and what `why` makes of them. */
export function observedRecording(source: string, log: EventLog, diagnosis: Diagnosis): Recording {
  const notes = [...log.warnings, ...diagnosis.notes, ...diagnosis.wanted.map((file) => `add ${file}`)];
  const events = Array.from(log.events, withinLimit);
  return { source, header: log.header, events, notes: [...new Set(notes)], diagnosis };
}

/** Where a page that follows a run opens its WebSocket. */
export const UPDATES_PATH = "/updates";

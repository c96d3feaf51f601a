import type { CoreEvent } from "../../machines/events.js";
import type { LogHeader } from "../model/event-log/header.js";
import { type EventLog, LOG_LIMITS, readLog } from "../model/event-log/read-log.js";
import { InputError } from "../text/input-error.js";

/**
 * Reads a log that is still being written. `readLog` is asked for an event only once its whole line has come.
 */
export class LogTail {
  private log: EventLog | undefined;
  private events: Iterator<CoreEvent> | undefined;
  private readonly unread: string[] = [];
  private unfinished = "";

  /** Undefined until the first line has come. */
  get header(): LogHeader | undefined {
    return this.log?.header;
  }

  get warnings(): readonly string[] {
    return this.log?.warnings ?? [];
  }

  /** The events that this text completes. */
  *push(text: string): Generator<CoreEvent> {
    const lines = text.split("\n");
    lines[0] = this.unfinished + lines[0];
    this.unfinished = lines.pop() ?? "";
    for (const line of lines) {
      this.unread.push(`${line}\n`);
      if (/^[\s\0]*$/.test(line)) continue;
      if (!this.events) this.open();
      else yield this.next(this.events);
    }
    if (this.unfinished.length > LOG_LIMITS.lineCharacters)
      throw new InputError(`a line is longer than the limit of ${LOG_LIMITS.lineCharacters >> 20} MiB`);
  }

  /** The event in a last line that has no end, if it is whole. */
  *end(): Generator<CoreEvent> {
    this.unread.push(this.unfinished);
    const events = this.events ?? this.open();
    for (let next = events.next(); !next.done; next = events.next()) yield next.value;
  }

  private open(): Iterator<CoreEvent> {
    this.log = readLog(this.pieces());
    this.events = this.log.events[Symbol.iterator]();
    return this.events;
  }

  private next(events: Iterator<CoreEvent>): CoreEvent {
    const next = events.next();
    // To `readLog` a broken line with nothing after it is the end of a log that was cut off.
    if (next.done) throw new InputError(this.warnings.join("; "));
    return next.value;
  }

  private *pieces(): Generator<string> {
    while (this.unread.length > 0) yield this.unread.splice(0).join("");
  }
}

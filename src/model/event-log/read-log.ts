import type { CoreEvent } from "../../../machines/events.js";
import { InputError } from "../../text/input-error.js";
import { notUnicode, UNDECODED } from "../../text/text.js";
import { flawIn } from "./event-shape.js";
import { checkHeader, type LogHeader } from "./header.js";

export const LOG_LIMITS = { events: 50_000_000, lineCharacters: 64 << 20 } as const;

/** An event log that is read as it is iterated, once. */
export interface EventLog {
  readonly header: LogHeader;
  readonly events: Iterable<CoreEvent>;
  /** What was wrong but could be lived with. Complete when `events` has been read to its end. */
  readonly warnings: readonly string[];
}

const BLANK = /^[\s\0]*$/;

/** Cuts text into lines, and counts them. */
class Lines {
  /** That of the line last returned. */
  number = 0;
  /** The line last returned had no end. */
  isCut = false;
  private batch: string[] = [];
  private index = 0;
  private rest = "";

  constructor(private readonly chunks: Iterator<string>) {}

  next(): string | undefined {
    while (this.index === this.batch.length) if (!this.refill()) return undefined;
    this.number++;
    return this.batch[this.index++];
  }

  private refill(): boolean {
    const chunk = this.isCut ? undefined : this.chunks.next();
    if (!chunk) return false;
    this.index = 0;
    if (chunk.done) {
      this.isCut = true;
      this.batch = [this.rest];
      return true;
    }
    this.batch = chunk.value.split(chunk.value.includes("\n") ? "\n" : /\r(?!$)/);
    this.batch[0] = this.rest + this.batch[0];
    this.rest = this.batch.pop() ?? "";
    if (this.rest.length > LOG_LIMITS.lineCharacters) {
      throw new InputError(`longer than the limit of ${LOG_LIMITS.lineCharacters >> 20} MiB`, {
        place: `line ${this.number + 1}`,
      });
    }
    return true;
  }
}

const NOT_JSON = Symbol("not JSON");

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return NOT_JSON;
  }
}

/** Reads the header at once, and the events when they are asked for. A fault in either is an `InputError`. */
export function readLog(text: string | Iterable<string>): EventLog {
  const lines = new Lines((typeof text === "string" ? [text] : text)[Symbol.iterator]());
  const warnings: string[] = [];
  let first = lines.next();
  while (first !== undefined && BLANK.test(first)) first = lines.next();
  if (first === undefined) throw new InputError("the file is empty; expected an event log");
  const header = checkHeader(parse(first.replace(/^\ufeff/, "")), `line ${lines.number}`);

  function* events(): Generator<CoreEvent> {
    let last: CoreEvent | undefined;
    for (let line = lines.next(); line !== undefined; line = lines.next()) {
      if (line.length < 2 ? BLANK.test(line) : line[0] !== "{" && BLANK.test(line)) continue;
      const seq = (last?.seq ?? 0) + 1;
      const data = parse(line);
      if (data === NOT_JSON) {
        const { number } = lines;
        const isWhole = !lines.isCut && line.trimEnd().endsWith("}");
        do line = lines.next();
        while (line !== undefined && BLANK.test(line));
        if (isWhole || line !== undefined)
          throw new InputError("not valid JSON", { place: `line ${number}` });
        warnings.push(`line ${number} is cut off, so the log is read up to event ${seq - 1}`);
        return;
      }
      if (line.includes(UNDECODED)) throw notUnicode(lines.number);
      const flaw =
        seq > LOG_LIMITS.events ? `more than the limit of ${LOG_LIMITS.events} events` : flawIn(data, seq);
      if (flaw) throw new InputError(flaw, { place: `line ${lines.number}` });
      last = data as CoreEvent;
      yield last;
    }
    // A counterexample ends where it has made its point, and a kernel's messages just end.
    if (header.origin === "simulated" && !last?.type.startsWith("run.")) {
      warnings.push(`the log is cut off after event ${last?.seq ?? 0}, before the run had ended`);
    }
  }

  return { header, events: events(), warnings };
}

import { basename } from "node:path";
import {
  bufferTime,
  catchError,
  endWith,
  filter,
  map,
  type Observable,
  of,
  ReplaySubject,
  shareReplay,
} from "rxjs";
import type { CoreEvent } from "../../machines/events.js";
import type { LogHeader } from "../model/event-log/header.js";
import { InputError, inFile } from "../text/input-error.js";
import { detectEncoding } from "../text/text.js";
import { LogTail } from "../viewer/log-tail.js";
import { type Recording, type Update, withinLimit } from "../viewer/recording.js";
import { exitWith } from "./exit-status.js";
import { printAside, warn } from "./terminal.js";
import type { Stream } from "./view-streams.js";

const BATCH_MS = 40;

/** What there is to show. */
export interface Showing {
  readonly recording: Recording;
  /** For a live run: every update from the first, to each subscriber. */
  readonly updates?: Observable<Update>;
  /** Goes on reading, once the page is being served. */
  resume?(): Promise<void>;
  /** Lets go of the input, if the page cannot be served. */
  abandon?(): Promise<unknown>;
}

const liveRecording = (name: string, header: LogHeader): Recording => ({
  source: basename(name),
  header,
  events: [],
  notes: [],
  isLive: true,
});

/** What has been shown so far stays, so a late fault is a note on the page and a warning here. */
function endedBy(error: unknown): Update {
  if (!(error instanceof InputError)) throw error;
  warn(error.message);
  exitWith("bad-input");
  return {
    type: "end",
    notes: [`no more is shown: ${[error.place, error.reason].filter(Boolean).join(": ")}`],
  };
}

/** A run that starts when the first page opens, so that its reader misses nothing. */
export function pacedRun(name: string, header: LogHeader, events: Observable<CoreEvent>): Showing {
  const updates = events.pipe(
    map(withinLimit),
    bufferTime(BATCH_MS),
    filter((batch) => batch.length > 0),
    map((batch): Update => ({ type: "events", events: batch })),
    endWith<Update, [Update]>({ type: "end", notes: [] }),
    catchError((error) => of(endedBy(error))),
    shareReplay(),
  );
  return { recording: liveRecording(name, header), updates };
}

/** Reads what a log holds already, so that a fault in that is an error, and follows the rest on `resume`. */
export async function followedLog({ name, chunks }: Stream): Promise<Showing> {
  const tail = new LogTail();
  const updates = new ReplaySubject<Update>();
  let decoder: TextDecoder | undefined;
  const send = (source: Iterable<CoreEvent>) => {
    const events: CoreEvent[] = [];
    try {
      inFile(name, () => {
        for (const event of source) events.push(withinLimit(event));
      });
    } finally {
      if (events.length > 0) updates.next({ type: "events", events });
    }
  };
  /** False once the stream has ended. */
  const readUntil = async (isEnough: (chunk: Uint8Array) => boolean) => {
    for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
      if (next.value.length > 0) decoder ??= new TextDecoder(detectEncoding(next.value));
      send(tail.push(decoder?.decode(next.value, { stream: true }) ?? ""));
      if (isEnough(next.value)) return true;
    }
    send(tail.end());
    return false;
  };
  const abandon = () => chunks.return(undefined);
  let hasWaited = false;
  const isCaughtUp = (chunk: Uint8Array) => {
    if (chunk.length > 0) return false;
    if (!tail.header && !hasWaited) printAside([`${name}: waiting for the log's first line`]);
    hasWaited = true;
    return tail.header !== undefined;
  };
  const isOpen = await readUntil(isCaughtUp).catch(async (error) => {
    await abandon();
    throw error;
  });
  const resume = async () => {
    try {
      if (isOpen) await readUntil(() => false);
      for (const warning of tail.warnings) warn(`${name}: ${warning}`);
      updates.next({ type: "end", notes: tail.warnings });
    } catch (error) {
      await abandon();
      updates.next(endedBy(error));
    }
  };
  if (!tail.header) throw new InputError("the file is empty; expected an event log", { file: name });
  return { recording: liveRecording(name, tail.header), updates, resume, abandon };
}

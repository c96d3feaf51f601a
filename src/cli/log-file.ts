import type { CoreEvent } from "../../machines/events.js";
import { type LogHeader, logLine } from "../model/event-log/header.js";
import { InputError } from "../text/input-error.js";
import { openOutput } from "./output-file.js";

const FLUSH_CHARACTERS = 1 << 16;

export interface LogFile {
  write(event: CoreEvent): void;
  close(): void;
}

/** Refuses the uses of `--log` that would spoil the log or what else is printed. */
export function checkLogFlag(
  { log, json }: { log?: string | undefined; json?: boolean | undefined },
  inputs: number,
): void {
  if (log !== undefined && inputs > 1) throw new InputError("--log records one run, so give one input");
  if (log === "-" && json)
    throw new InputError("--log - and --json both want standard output; give --log a file");
}

/**
 * Writes a log as its events come, in whole lines, so that whatever ends the process leaves a log that
 * replays. Lines are gathered while a run is busy, and go out as soon as it pauses.
 */
export function openLogFile(path: string, header: LogHeader): LogFile {
  const file = openOutput(path);
  let waiting = "";
  let failure: unknown;
  let idle: NodeJS.Immediate | undefined;
  const flush = () => {
    const text = waiting;
    waiting = "";
    if (failure) throw failure;
    file.write(text);
  };
  const flushWhenIdle = () => {
    idle = undefined;
    try {
      flush();
    } catch (error) {
      failure = error;
    }
  };
  file.write(logLine(header));
  return {
    write(event) {
      waiting += logLine(event);
      if (waiting.length >= FLUSH_CHARACTERS) flush();
      idle ??= setImmediate(flushWhenIdle);
    },
    close() {
      clearImmediate(idle);
      flush();
      file.close();
    },
  };
}

import { closeSync, openSync, statSync, writeSync } from "node:fs";
import { InputError } from "../text/input-error.js";
import { errorCode, fileError, retryWhenBusy } from "./file-error.js";
import { isInput } from "./input-file.js";

export interface OutputFile {
  /** Hands the text to the operating system before it returns, so that it outlives a crash. */
  write(text: string): void;
  close(): void;
}

/** Writes all of `text`, however little a pipe takes at a time. */
export function writeAll(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  try {
    for (let at = 0; at < bytes.length; ) at += retryWhenBusy(() => writeSync(fd, bytes, at));
  } catch (error) {
    // A reader such as `head` has seen enough. The work goes on, so that logs and the exit status are whole.
    if (fd !== 1 || errorCode(error) !== "EPIPE") throw error;
  }
}

/** Creates a file, or uses standard output for `-`. Open the inputs first: none of them is ever replaced. */
export function openOutput(path: string): OutputFile {
  const name = path === "-" ? "standard output" : path;
  const attempt = <T>(call: () => T): T => {
    try {
      return call();
    } catch (error) {
      throw fileError(error, name);
    }
  };
  const existing = path === "-" ? undefined : attempt(() => statSync(path, { throwIfNoEntry: false }));
  if (existing && isInput(existing)) {
    throw new InputError("this is one of the inputs; choose another name for the output", { file: path });
  }
  const fd = path === "-" ? 1 : attempt(() => openSync(path, "w"));
  return {
    write: (text) => attempt(() => writeAll(fd, text)),
    close: () => attempt(() => fd === 1 || closeSync(fd)),
  };
}

import { fstatSync } from "node:fs";
import { printable } from "../text/printable.js";
import type { Line, Style } from "../text/styled.js";
import { fileError } from "./file-error.js";
import { writeAll } from "./output-file.js";

const SGR: Record<Style, number> = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

/** `node:tty` would load all of Node's streams and sockets. The other character devices, such as /dev/null, do not mind. */
const isTerminal = (fd: number): boolean =>
  process.platform === "win32"
    ? (fd === 1 ? process.stdout : process.stderr).isTTY
    : fstatSync(fd).isCharacterDevice();

function render(line: Line, colour: boolean): string {
  if (typeof line === "string") return printable(line);
  return line
    .map((span) => {
      if (typeof span === "string") return printable(span);
      return colour ? `\x1b[${SGR[span.style]}m${printable(span.text)}\x1b[0m` : printable(span.text);
    })
    .join("");
}

function write(fd: number, text: string): void {
  try {
    writeAll(fd, text);
  } catch (error) {
    if (fd === 1) throw fileError(error, "standard output");
  }
}

function writeLines(fd: number, lines: readonly Line[]): void {
  const colour = isTerminal(fd) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  write(fd, lines.map((line) => `${render(line, colour)}\n`).join(""));
}

/** Prints to standard output. Control characters are spelled out, and colour goes to a terminal only. */
export const print = (lines: readonly Line[]): void => writeLines(1, lines);

/** Prints to standard error, in the same way. */
export const printAside = (lines: readonly Line[]): void => writeLines(2, lines);

export const printJson = (value: unknown): void => print([JSON.stringify(value)]);

export const warn = (message: string): void =>
  printAside([[{ style: "yellow", text: "warning" }, `: ${message}`]]);

/** Rewrites one line of a terminal, and "" clears it. Elsewhere each report gets a line of its own. */
export function showProgress(message: string): void {
  if (isTerminal(2)) write(2, `\r\x1b[K${printable(message)}`);
  else if (message) printAside([message]);
}

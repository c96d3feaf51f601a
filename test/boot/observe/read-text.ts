import { readBoot } from "../../../src/boot/observe/read-boot.js";
import { at, logOf } from "./import-text.js";

/** Lines a tenth of a second apart, from one second on. A number among them lets so many seconds pass. */
export function timed(...lines) {
  let ms = 1000;
  return lines.flat().flatMap((line) => {
    ms += typeof line === "number" ? 1000 * line : 100;
    return typeof line === "number" ? [] : at(ms, line);
  });
}

/** Enough of a boot's start for the log to be no excerpt. */
export const start = (release, commandLine = "") => [
  `Linux version ${release} (a@b)`,
  `Kernel command line: ${commandLine}`,
  ...Array.from({ length: 60 }, (_, i) => `filler ${i}`),
];

export const INIT = "Run /sbin/init as init process";
export const LATE = "registered taskstats version 1";

export const pending = (device, reason = "(reason unknown)") =>
  `platform ${device}: deferred probe pending: ${reason}`;
export const notReady = (device, supplier) => pending(device, `platform: supplier ${supplier} not ready`);
export const defers = (device) => `acme ${device}: cannot get it: -517`;

export const read = (lines, board?, rest = {}) =>
  readBoot({ logs: [logOf(timed(lines))], tree: board && { file: "board.dtb", board }, ...rest });

export const verdicts = ({ stuck, uncertain }) => ({ stuck, uncertain });
export const CLEAR = { stuck: [], uncertain: [] };

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BootLog } from "../../../src/boot/observe/boot-log.js";
import { importBoot } from "../../../src/boot/observe/import-boot.js";
import { deriveBoard } from "../../../src/linux/board/board.js";
import { readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { logLine } from "../../../src/model/event-log/header.js";
import { replay } from "../../../src/model/event-log/replay.js";
import { readKernelLog } from "../../linux/kernel-log/read.js";
import { root } from "../../support/cli.js";

export const example = (name) => readFileSync(join(root, "docs/examples", name));
export const exampleBoard = deriveBoard(readDtb(example("board.dtb")));

/** A line with the kernel's stamp. */
export const at = (ms, text) => `[${(ms / 1000).toFixed(6).padStart(12)}] ${text}`;

/** The line of `initcall_debug` for an attempt from `start` to `end`. */
export const probe = (device, code, start, end) =>
  at(end, `probe of ${device} returned ${code} after ${Math.round((end - start) * 1000)} usecs`);

export function logOf(lines, file = "log", options = {}) {
  const log = new BootLog(file, options);
  for (const fact of readKernelLog([lines.join("\n")])) log.add(fact);
  return log;
}

export function importText(lines, board?) {
  const tree = board && { file: "board.dtb", board };
  const imported = importBoot({ logs: [logOf(lines, "log", { everyProbe: true })], tree });
  const text = [imported.header, ...imported.events].map(logLine).join("");
  const ofType = (type) => imported.events.filter((event) => event.type === type);
  const story = (device) =>
    imported.events.filter((event) => event.device === device).map(({ type }) => type);
  return {
    ...imported,
    text,
    ofType,
    story,
    get end() {
      return replay(text);
    },
  };
}

import { deferredRows } from "../boot/simulate/summary.js";
import type { BootState } from "../model/event-log/boot-state.js";
import { printable } from "../text/printable.js";
import { openOutput } from "./output-file.js";

/** Prints `devices_deferred`, whose tabs have to stay tabs. */
export function printDeferred(state: BootState): void {
  openOutput("-").write(
    deferredRows(state)
      .map((row) => `${row.map(printable).join("\t")}\n`)
      .join(""),
  );
}

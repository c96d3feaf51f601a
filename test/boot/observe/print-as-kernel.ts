import { errnoNumber } from "../../../machines/errno.js";
import { at } from "./import-text.js";

/** What a kernel with `initcall_debug` and dynamic debug would print of a simulated run. */
export function printAsKernel(events) {
  const lines = [
    at(0, "Linux version 6.12.0 (test@test)"),
    at(0, 'Kernel command line: initcall_debug dyndbg="file dd.c +p"'),
  ];
  const starts = new Map();
  let lateInit = false;
  for (const event of events) {
    const { seq, type, device, driver, result } = event;
    const say = (text) => lines.push(at(seq, text));
    const returned = (code) =>
      say(`probe of ${device} returned ${code} after ${(seq - starts.get(device)) * 1000} usecs`);
    if (lateInit && event.cause === null && event.thread === "main" && !type.startsWith("thread.")) {
      say("initcall deferred_probe_initcall+0x0/0xb0 returned 0 after 1 usecs");
      lateInit = false;
    }
    if (type === "retries.enabled") {
      say("calling  deferred_probe_initcall+0x0/0xb0 @ 1");
      lateInit = true;
    }
    if (type === "probe.started") starts.set(device, seq);
    if (type === "probe.called")
      say(`platform ${device}: bus: 'platform': really_probe: probing driver ${driver} with device`);
    if (type === "probe.held") returned(-517);
    if (type === "pins.failed") returned(errnoNumber(result));
    if (type === "probe.returned" && result !== "OK") returned(-errnoNumber(result));
    if (type === "device.bound") returned(0);
    if (type === "list.added") say(`platform ${device}: Added to deferred list`);
    if (type === "list.removed") say(`platform ${device}: Removed from deferred list`);
    if (type === "worker.retrying") say(`platform ${device}: Retrying from deferred list`);
    if (type === "timeout.pending") say(`platform ${device}: deferred probe pending: (reason unknown)`);
  }
  return lines;
}

import type { Statement } from "../facts.js";
import { probeOutcome } from "../probe-outcome.js";
import { parseReason } from "../reason.js";
import { EPROBE_DEFER, type Rule, signed } from "../rule.js";

function refusal(verb: string, device: string, driver: string | undefined, code: string): Statement {
  const error = -Math.abs(signed(code));
  if (error === EPROBE_DEFER) return { kind: "deferral", device, driver };
  return { kind: verb.startsWith("failed") ? "probe-failed" : "probe-rejected", device, driver, error };
}

const MOVES = { Added: "added", Retrying: "retrying", Removed: "removed" } as const;

/** drivers/base/dd.c */
export const DRIVER_CORE: readonly Rule[] = [
  {
    pattern: /^(calling|initcall) +deferred_probe_initcall\b/,
    fact: ([verb]) => ({ kind: "late-init", phase: verb === "calling" ? "calling" : "returned" }),
    printedBy: "trace_initcall_start_cb",
    example: "calling  deferred_probe_initcall+0x0/0xb0 @ 1",
  },
  {
    pattern: /probe of (.{1,255}?)(?: with driver (.{1,80}?))? returned (-?\d+) after (\d+) usecs/,
    fact: ([device, driver, code, usecs]) => ({
      kind: "probe-returned",
      device,
      driver: driver || undefined,
      code: signed(code),
      outcome: probeOutcome(signed(code)),
      usecs: Number(usecs),
    }),
    printedBy: "really_probe_debug",
    example: "probe of 1000.spi returned 517 after 7 usecs",
  },
  {
    pattern: /: deferred probe pending(?::(.*))?/,
    fact: ([reason], { device }) => ({ kind: "pending", device, reason: parseReason(reason) }),
    printedBy: "deferred_probe_timeout_work_func",
    example: "i2c 0-001a: deferred probe pending: i2c: supplier soc:ldo not ready",
  },
  {
    pattern: /: probe with driver (.{1,80}?) (failed with error|rejects match) (-?\d+)/,
    fact: ([driver, verb, error], { device }) => refusal(verb, device, driver, error),
    printedBy: "call_driver_probe",
    example: "acme-rtc 0-0051: probe with driver acme-rtc failed with error -121",
  },
  {
    pattern: /(?:: |^)probe of (.{1,255}?) (failed with error|rejects match) (-?\d+)/,
    fact: ([device, verb, error], speaker) => refusal(verb, device, speaker.device || undefined, error),
    printedBy: "call_driver_probe",
    example: "acme-rtc: probe of 0-0051 failed with error -121",
  },
  {
    pattern: /: (?:Driver (.{1,80}?) (?:requests|force)|Device match requests) probe deferral/,
    fact: ([driver], { device }) => ({ kind: "deferral", device, driver: driver || undefined }),
    printedBy: "call_driver_probe",
    example: "platform 1000.spi: Driver acme-spi requests probe deferral",
  },
  {
    pattern: /: deferred probe timeout, ignoring dependency/,
    fact: (_, speaker) => ({ kind: "gave-up", ...speaker, error: -110 }),
    printedBy: "driver_deferred_probe_check_state",
    example: "acme-mac 1000.ethernet: deferred probe timeout, ignoring dependency",
  },
  {
    pattern: /: ignoring dependency for device/,
    fact: (_, speaker) => ({ kind: "gave-up", ...speaker, error: -19 }),
    printedBy: "driver_deferred_probe_check_state",
    example: "acme-mac 1000.ethernet: ignoring dependency for device, assuming no driver",
  },
  {
    pattern: /: (Added|Retrying|Removed) (?:to|from) deferred list/,
    fact: ([verb], { device }) => ({ kind: "list-move", device, move: MOVES[verb as keyof typeof MOVES] }),
    printedBy: "driver_deferred_probe_add",
    example: "platform 1000.spi: Added to deferred list",
  },
  {
    pattern: /(?:: )?bus: '[^']*': \w+: probing driver (.{1,80}?) with device(?: (\S+))?/,
    fact: ([driver, named], { device }) => ({ kind: "probing", device: named || device, driver }),
    printedBy: "really_probe",
    example: "platform 1000.spi: bus: 'platform': really_probe: probing driver acme-spi with device",
  },
  {
    pattern: /(?:: )?bus: '[^']*': \w+: bound device (?:(\S+) )?to driver (.+)/,
    fact: ([named, driver], { device }) => ({ kind: "bound", device: named || device, driver }),
    printedBy: "really_probe",
    example: "acme-spi 1000.spi: bus: 'platform': really_probe: bound device to driver acme-spi",
  },
];

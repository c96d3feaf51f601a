import type { Fact, FactOf, ProbeOutcome } from "./facts.js";

const EPROBE_DEFER = 517;
const QUIET_ERRORS = [6, 19];

/** What `really_probe` means by its result from 5.14 on. */
export function probeOutcome(code: number): ProbeOutcome {
  if (code === 0) return "bound";
  if (code === EPROBE_DEFER) return "deferred";
  if (code === -EPROBE_DEFER) return "held-back";
  return QUIET_ERRORS.includes(Math.abs(code)) ? "rejected" : "failed";
}

/** Whether a release such as `5.10.0-8-arm64` is older than `major.minor`. */
export function isBefore(release: string, major: number, minor: number): boolean {
  const [a = 0, b = 0] = release.split(".", 2).map((part) => Number.parseInt(part, 10));
  return a < major || (a === major && b < minor);
}

/**
 * Up to 5.13 a probe returned 1 for success and 0 for anything else. Where the log has lost its version,
 * the results themselves tell: a 1 that no failure announced is a success.
 */
export class ProbeResults {
  private oneIsBound: boolean | undefined;
  private lastRefused: string | undefined;

  note(fact: Fact): void {
    if (fact.kind === "version") this.oneIsBound = isBefore(fact.release, 5, 14);
    const isNewerForm =
      fact.kind === "pending" || (fact.kind === "probe-failed" && fact.text.includes("probe with driver"));
    if (isNewerForm) this.oneIsBound ??= false;
    if (fact.kind === "probe-failed" || fact.kind === "deferral") this.lastRefused = fact.device;
  }

  outcome({ code, device }: FactOf<"probe-returned">): ProbeOutcome {
    const announced = this.lastRefused === device;
    if (announced) this.lastRefused = undefined;
    if (code > 1) this.oneIsBound ??= false;
    if (code === (announced ? 0 : 1)) this.oneIsBound ??= true;
    if (!this.oneIsBound || code < 0 || code > 1) return probeOutcome(code);
    return code === 1 ? "bound" : "not-bound";
  }
}

import { errnoName, type ProbeResult } from "../../../machines/errno.js";
import type { Fact, ProbeOutcome, Reason } from "../../linux/kernel-log/facts.js";
import type { Moment, MomentOf } from "./moments.js";

const ABOUT_PROBES: ReadonlySet<Fact["kind"]> = new Set([
  "probing",
  "bound",
  "probe-returned",
  "probe-failed",
  "probe-rejected",
  "deferral",
  "waiting",
  "pending",
  "gave-up",
  "list-move",
  "listed",
  "sync-state-pending",
]);

/** Whether a line says something sure about one device's probe, or its place on the lists. */
export const isAboutProbe = (fact: Fact): fact is Fact & { readonly device: string } =>
  ABOUT_PROBES.has(fact.kind);

/** One call of really_probe(), with the lines that tell of it. A log may have any one of them alone. */
export interface Attempt {
  readonly device: string;
  readonly first: Moment;
  last: Moment;
  /** The first line that gives the outcome. Without one, the log does not say how the attempt ended. */
  verdict?: Moment;
  /** The line of `initcall_debug`. */
  returned?: MomentOf<"probe-returned">;
  outcome?: ProbeOutcome;
  error?: number;
  driver?: string | undefined;
  reason?: Reason;
  /** It stopped waiting for a supplier, at the timeout or at the end of the initcalls. */
  gaveUp?: boolean;
  /** It stopped waiting for a supplier because of the timeout. */
  timedOut?: boolean;
}

export const isDeferral = ({ outcome }: Attempt): boolean =>
  outcome === "deferred" || outcome === "held-back";

/** Undefined where the lines leave it open, or give a number that is no errno of a probe's. */
export function resultOf(attempt: Attempt): ProbeResult | undefined {
  if (attempt.outcome === "bound") return "OK";
  if (isDeferral(attempt)) return "EPROBE_DEFER";
  return attempt.error === undefined ? undefined : errnoName(attempt.error);
}

/** Microseconds by the kernel's clock. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** `returned N after M usecs` is printed at the end of the attempt, so the start was M earlier. */
export function spanOf({ returned }: Attempt): Span | undefined {
  if (returned?.time === undefined) return undefined;
  return { start: Math.max(0, returned.time - returned.usecs), end: returned.time };
}

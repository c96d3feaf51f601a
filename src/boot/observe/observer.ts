import type { Fact as CoreFact } from "../../../machines/events.js";
import { type Attempt, isAboutProbe, isDeferral, resultOf } from "./attempt.js";
import { departuresIn } from "./departures.js";
import type { MomentOf } from "./moments.js";
import type { Recorder } from "./recorder.js";
import type { Step } from "./steps.js";
import type { Timeline } from "./timeline.js";
import { WHY } from "./why-observed.js";

/** Says what the driver core's own lines prove, in its events. */
export class Observer {
  private readonly departures: ReturnType<typeof departuresIn>;
  private latest: Attempt | undefined;
  private hasTimedOut = false;

  constructor(
    private readonly timeline: Timeline,
    private readonly log: Recorder,
  ) {
    this.departures = departuresIn(timeline);
  }

  observe(step: Step): void {
    if (step.kind === "line") this.line(step);
    else this[step.kind](step, step.attempt);
  }

  private start(step: Step, attempt: Attempt): void {
    const { log } = this;
    const { device, driver } = attempt;
    log.unbind(step, device);
    if (!this.timeline.printsMoves && !isDeferral(attempt) && !this.isRival(attempt))
      log.unlist(step, device);
    log.causes.set(device, log.record(step, { type: "probe.started", device, driver }));
  }

  /** The next driver has its turn right after one has deferred, and its refusal leaves the device listed. */
  private isRival({ device, outcome }: Attempt): boolean {
    return outcome === "rejected" && this.latest?.device === device && this.latest.outcome === "deferred";
  }

  private result(step: Step, attempt: Attempt): void {
    const { log } = this;
    const { device, driver, outcome, returned, reason } = attempt;
    const result = resultOf(attempt);
    if (result === undefined) return;
    const next = (fact: CoreFact) => log.causes.set(device, log.record(step, fact));
    if (result === "OK") {
      if (step.fact.kind !== "sync-state-pending") next({ type: "probe.returned", device, driver, result });
      log.unlist(step, device);
      return void next({ type: "device.bound", device, driver });
    }
    const waiting = isDeferral(attempt) ? log.waiting(step, reason) : {};
    // From 5.14 a negative number is the core's own error, from before it called the driver.
    const isCores = outcome === "failed" && attempt.verdict === returned && (returned?.code ?? 0) < 0;
    if (isCores || waiting.reason?.includes("pctldev"))
      next({ type: "pins.failed", device, result, ...waiting });
    else if (outcome === "held-back") next({ type: "probe.held", device, ...waiting });
    else next({ type: "probe.returned", device, driver, result, ...waiting });
    if (outcome === "rejected") next({ type: "probe.rejected", device, driver, result });
    if (outcome === "failed") next({ type: "probe.failed", device, driver, result });
  }

  private end(step: Step, attempt: Attempt): void {
    const { log } = this;
    const { device } = attempt;
    if (!this.timeline.printsMoves && isDeferral(attempt)) log.list(step, device);
    log.record(step, { type: "probe.ended", device });
    log.causes.delete(device);
    this.latest = attempt;
    if (attempt.gaveUp && attempt.error !== undefined)
      log.observe(step, device, "stuck", WHY.failedAtTimeout);
  }

  private line(step: Step): void {
    const { log } = this;
    const { fact } = step;
    const showsTimeout = fact.kind === "pending" || (fact.kind === "gave-up" && fact.error === -110);
    if (showsTimeout && !this.hasTimedOut) log.record(step, { type: "timeout.expired" });
    this.hasTimedOut ||= showsTimeout;
    for (const device of this.departures(fact, log.listed)) log.unlist(step, device);
    if (isAboutProbe(fact)) log.add(step, fact.device);
    switch (fact.kind) {
      case "late-init":
        this.latest = undefined;
        if (fact.phase === "calling") log.record(step, { type: "retries.enabled" });
        return;
      case "gave-up":
        return void log.record(step, { type: "dependency.ignored", device: fact.device });
      case "deferral":
        if (fact.driver !== undefined || this.timeline.printsMoves) return;
        log.unbind(step, fact.device);
        return log.list(step, fact.device);
      case "list-move":
        return this.move(step, fact);
      case "pending":
      case "listed": {
        const { device, reason } = fact;
        const waiting = log.waiting(step, reason);
        log.unbind(step, device);
        log.list(step, device);
        return void log.record(step, { type: "timeout.pending", device, ...waiting });
      }
      case "sync-state-pending":
        log.add(step, fact.consumer);
        log.record(step, { type: "sync-state.pending", device: fact.device, consumer: fact.consumer });
    }
  }

  /** The kernel prints a move only if it makes one, so the line also proves where the device was before. */
  private move(step: Step, { device, move }: MomentOf<"list-move">): void {
    const { log } = this;
    if (move === "added") log.unlist(step, device);
    log.list(step, device);
    if (move === "removed") log.unlist(step, device);
    if (move !== "retrying") return;
    log.listed.delete(device);
    log.causes.set(device, log.record(step, { type: "worker.retrying", device }));
  }
}

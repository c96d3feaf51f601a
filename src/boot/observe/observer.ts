import type { CoreEvent, Fact as CoreFact, Waiting } from "../../../machines/events.js";
import type { FactOf, Reason } from "../../linux/kernel-log/facts.js";
import { type Attempt, isDeferral, resultOf } from "./attempt.js";
import { departuresIn } from "./departures.js";
import type { Boot } from "./last-boot.js";
import type { Relations } from "./relations.js";
import type { Step } from "./steps.js";

/** A kernel log does not say which thread probes. Only the retry worker is known by what it prints. */
const threadOf = ({ type }: CoreFact) => (type === "worker.retrying" ? "worker" : "kernel");

/** Says what each step of a boot proves, in the events of the driver core. */
export class Observer {
  readonly events: CoreEvent[] = [];
  private readonly known = new Set<string>();
  private readonly listed = new Set<string>();
  private readonly bound = new Set<string>();
  /** For each device with a retry or an attempt in progress, the event that its next one follows from. */
  private readonly causes = new Map<string, number>();
  private readonly departures: ReturnType<typeof departuresIn>;
  private latest: Attempt | undefined;
  private hasTimedOut = false;

  constructor(
    private readonly boot: Boot,
    private readonly relations: Relations,
  ) {
    this.departures = departuresIn(boot);
  }

  observe(step: Step): void {
    if (step.kind === "line") this.line(step);
    else this[step.kind](step, step.attempt);
  }

  private start(step: Step, attempt: Attempt): void {
    const { device, driver } = attempt;
    this.unbind(step, device);
    if (!this.boot.printsMoves && !isDeferral(attempt) && !this.isRival(attempt)) this.unlist(step, device);
    this.causes.set(device, this.record(step, { type: "probe.started", device, driver }));
  }

  /** The next driver has its turn right after one has deferred, and its refusal leaves the device listed. */
  private isRival({ device, outcome }: Attempt): boolean {
    return outcome === "rejected" && this.latest?.device === device && this.latest.outcome === "deferred";
  }

  private result(step: Step, attempt: Attempt): void {
    const { device, driver, outcome, returned, reason } = attempt;
    const result = resultOf(attempt);
    if (result === undefined) return;
    const next = (fact: CoreFact) => this.causes.set(device, this.record(step, fact));
    if (result === "OK") {
      if (step.fact.kind !== "sync-state-pending") next({ type: "probe.returned", device, driver, result });
      this.unlist(step, device);
      this.bound.add(device);
      return void next({ type: "device.bound", device, driver });
    }
    const waiting = isDeferral(attempt) ? this.waiting(step, reason) : {};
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
    const { device } = attempt;
    if (!this.boot.printsMoves && isDeferral(attempt)) this.list(step, device);
    this.record(step, { type: "probe.ended", device });
    this.causes.delete(device);
    this.latest = attempt;
  }

  private line(step: Step): void {
    const { fact } = step;
    const showsTimeout = fact.kind === "pending" || (fact.kind === "gave-up" && fact.error === -110);
    if (showsTimeout && !this.hasTimedOut) this.record(step, { type: "timeout.expired" });
    this.hasTimedOut ||= showsTimeout;
    for (const device of this.departures(fact, this.listed)) this.unlist(step, device);
    if ("device" in fact) this.add(step, fact.device);
    switch (fact.kind) {
      case "late-init":
        this.latest = undefined;
        if (fact.phase === "calling") this.record(step, { type: "retries.enabled" });
        return;
      case "gave-up":
        return void this.record(step, { type: "dependency.ignored", device: fact.device });
      case "deferral":
        if (fact.driver === undefined && !this.boot.printsMoves) this.list(step, fact.device);
        return;
      case "list-move":
        return this.move(step, fact);
      case "pending":
      case "listed": {
        const { device, reason } = fact;
        const waiting = this.waiting(step, reason);
        this.unbind(step, device);
        this.list(step, device);
        return void this.record(step, { type: "timeout.pending", device, ...waiting });
      }
      case "sync-state-pending":
        this.add(step, fact.consumer);
        this.record(step, { type: "sync-state.pending", device: fact.device, consumer: fact.consumer });
    }
  }

  /** The kernel prints a move only if it makes one, so the line also proves where the device was before. */
  private move(step: Step, { device, move }: FactOf<"list-move">): void {
    if (move === "added") this.unlist(step, device);
    this.list(step, device);
    if (move === "removed") this.unlist(step, device);
    if (move !== "retrying") return;
    this.listed.delete(device);
    this.causes.set(device, this.record(step, { type: "worker.retrying", device }));
  }

  private waiting(step: Step, reason: Reason | undefined): Waiting {
    // A device link has a registered device at either end.
    if (reason?.kind === "supplier") this.add(step, reason.device);
    return { waitsFor: this.relations.awaitedIn(reason), reason: reason?.text || undefined };
  }

  private list(step: Step, device: string): void {
    if (!this.listed.has(device)) this.record(step, { type: "list.added", device });
    this.listed.add(device);
  }

  private unlist(step: Step, device: string): void {
    if (this.listed.delete(device)) this.record(step, { type: "list.removed", device });
  }

  private unbind(step: Step, device: string): void {
    this.add(step, device);
    if (this.bound.delete(device)) this.record(step, { type: "device.unbound", device });
  }

  private add(step: Step, device: string): void {
    if (this.known.has(device)) return;
    this.known.add(device);
    this.record(step, { type: "device.added", device, ...this.relations.of(device) });
  }

  private record({ time, fact: { line } }: Step, fact: CoreFact): number {
    const seq = this.events.length + 1;
    const cause = ("device" in fact ? this.causes.get(fact.device) : undefined) ?? null;
    return this.events.push({ seq, time: time / 1000, thread: threadOf(fact), cause, ...fact, line });
  }
}

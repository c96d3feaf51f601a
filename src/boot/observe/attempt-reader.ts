import type { ProbeOutcome } from "../../linux/kernel-log/facts.js";
import { isBus } from "../../linux/kernel-log/names.js";
import { type Attempt, isDeferral, spanOf } from "./attempt.js";
import type { Moment, MomentOf } from "./moments.js";

/**
 * Gathers the lines of each attempt. Probes nest and overlap, but those of one device come one after another.
 */
class AttemptReader {
  readonly attempts: Attempt[] = [];
  private readonly open = new Map<string, Attempt>();
  private readonly lastMessages = new Map<string, MomentOf<"device-message">>();
  private readonly seenBound = new Set<string>();

  read(fact: Moment): void {
    switch (fact.kind) {
      case "probing":
        return void Object.assign(this.begin(fact), { driver: fact.driver });
      case "waiting":
        return void Object.assign(this.undecided(fact), { reason: fact.reason });
      case "gave-up":
        return void Object.assign(this.undecided(fact), { gaveUp: true, timedOut: fact.error === -110 });
      case "bound":
        return this.decide(this.undecided(fact), fact, "bound");
      case "probe-failed":
      case "probe-rejected": {
        const attempt = Object.assign(this.undecided(fact), { error: fact.error });
        return this.decide(attempt, fact, fact.kind === "probe-failed" ? "failed" : "rejected");
      }
      case "deferral":
        // Without a driver it is the bus's match that defers, and no probe begins.
        if (fact.driver === undefined) return void this.open.delete(fact.device);
        return this.decide(
          this.undecided(fact),
          fact,
          / force probe/.test(fact.text) ? "held-back" : "deferred",
        );
      case "probe-returned":
        return this.readReturn(fact);
      case "sync-state-pending":
        // Only a bound device has a sync_state to wait with.
        if (!this.seenBound.has(fact.device)) this.decide(this.begin(fact), fact, "bound");
        return void this.open.delete(fact.device);
      case "list-move":
        return this.readMove(fact);
      case "pending":
      case "listed":
        return void this.open.delete(fact.device);
      case "device-message":
        if (!isBus(fact.who)) this.lastMessages.set(fact.device, fact);
    }
  }

  private begin(first: Moment & { readonly device: string }): Attempt {
    const attempt = { device: first.device, first, last: first };
    this.attempts.push(attempt);
    this.open.set(first.device, attempt);
    return attempt;
  }

  private undecided(fact: Moment & { readonly device: string }): Attempt {
    const open = this.open.get(fact.device);
    return open && !open.verdict ? open : this.begin(fact);
  }

  private decide(attempt: Attempt, fact: Moment, outcome: ProbeOutcome): void {
    attempt.verdict ??= fact;
    attempt.last = fact;
    attempt.outcome = outcome;
    if ("driver" in fact) attempt.driver ??= fact.driver;
    if (outcome === "bound") this.seenBound.add(attempt.device);
  }

  private readReturn(fact: MomentOf<"probe-returned">): void {
    const open = this.open.get(fact.device);
    const agrees = !open?.verdict || (open.outcome === "bound") === (fact.outcome === "bound");
    const attempt = open && !open.returned && agrees ? open : this.begin(fact);
    attempt.returned = fact;
    if (fact.outcome === "failed" || fact.outcome === "rejected") attempt.error = fact.code;
    this.decide(
      attempt,
      fact,
      fact.outcome === "not-bound" ? (attempt.outcome ?? fact.outcome) : fact.outcome,
    );

    // While a probe runs, `dev_printk` starts the device's lines with the name of the driver.
    const message = this.lastMessages.get(fact.device);
    this.lastMessages.delete(fact.device);
    const span = spanOf(attempt);
    if (span && message?.time !== undefined && message.time > span.start) attempt.driver ??= message.who;
  }

  private readMove(fact: MomentOf<"list-move">): void {
    const open = this.open.get(fact.device);
    if (!open || (fact.move !== "added" && !open.verdict)) return;
    // A probe that has begun and is listed with no word from its driver was deferred by the core.
    if (fact.move === "added" && !open.verdict) this.decide(open, fact, "held-back");
    if (fact.move === "added" && isDeferral(open)) open.last = fact;
    if (fact.move === "added" || open.returned) this.open.delete(fact.device);
  }
}

/** In the order of their first lines. */
export function attemptsIn(moments: readonly Moment[]): Attempt[] {
  const reader = new AttemptReader();
  for (const moment of moments) reader.read(moment);
  return reader.attempts;
}

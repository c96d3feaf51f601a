import type { CoreEvent, Fact as CoreFact, ObservedState, Waiting } from "../../../machines/events.js";
import type { Reason } from "../../linux/kernel-log/facts.js";
import type { Moment } from "./moments.js";
import type { Relations } from "./relations.js";
import type { Sightings } from "./sightings.js";

/** When an event is put, in microseconds, and the line that proves it. */
export interface Proof {
  readonly time: number;
  readonly fact: Moment;
}

/** A kernel log does not say which thread probes. Only the retry worker is known by what it prints. */
const threadOf = ({ type }: CoreFact) => (type === "worker.retrying" ? "worker" : "kernel");

/** Numbers a boot's events, folds them into its sightings, and keeps them such that the machines accept them. */
export class Recorder {
  readonly listed = new Set<string>();
  /** For each device with a retry or an attempt in progress, the event that its next one follows from. */
  readonly causes = new Map<string, number>();
  /** Those whose latest event is `device.observed`, which a replay therefore has as the last word on them. */
  readonly judged = new Set<string>();
  private readonly known = new Set<string>();
  private readonly bound = new Set<string>();
  private seq = 0;

  /** Only the devices in `logged` are written: one that merely speaks would pass for one without a driver. */
  constructor(
    readonly sightings: Sightings,
    private readonly relations: Relations,
    private readonly logged: ReadonlySet<string>,
    private readonly write: ((event: CoreEvent) => void) | undefined,
  ) {}

  /** Returns the event's number. */
  record(proof: Proof, fact: CoreFact): number {
    const { time, fact: at } = proof;
    if ("device" in fact) {
      this.add(proof, fact.device);
      this.sightings.apply(fact, at);
      this.judged[fact.type === "device.observed" ? "add" : "delete"](fact.device);
      if (fact.type === "device.bound") this.bound.add(fact.device);
      if (!this.logged.has(fact.device)) return this.seq;
    }
    const seq = ++this.seq;
    const cause = ("device" in fact ? this.causes.get(fact.device) : undefined) ?? null;
    this.write?.({ seq, time: time / 1000, thread: threadOf(fact), cause, ...fact, line: at.line });
    return seq;
  }

  /** Records what the text shows of a device apart from its probes. Any state but a verdict is off the lists. */
  observe(proof: Proof, device: string, state: ObservedState, sign: string, waiting: Waiting = {}): void {
    if (state !== "stuck" && state !== "uncertain") {
      this.unlist(proof, device);
      this.unbind(proof, device);
    }
    this.record(proof, { type: "device.observed", device, state, sign, ...waiting });
  }

  waiting(proof: Proof, reason: Reason | undefined): Waiting {
    // A device link has a registered device at either end.
    if (reason?.kind === "supplier") this.add(proof, reason.device);
    return { waitsFor: this.relations.awaitedIn(reason), reason: reason?.text || undefined };
  }

  list(proof: Proof, device: string): void {
    if (!this.listed.has(device)) this.record(proof, { type: "list.added", device });
    this.listed.add(device);
  }

  unlist(proof: Proof, device: string): void {
    if (this.listed.delete(device)) this.record(proof, { type: "list.removed", device });
  }

  unbind(proof: Proof, device: string): void {
    if (this.bound.delete(device)) this.record(proof, { type: "device.unbound", device });
  }

  add(proof: Proof, device: string): void {
    if (this.known.has(device)) return;
    this.known.add(device);
    const relations = this.write && this.logged.has(device) ? this.relations.of(device) : {};
    this.record(proof, { type: "device.added", device, ...relations });
  }
}

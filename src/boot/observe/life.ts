import type { BoardDevice } from "../../linux/board/board.js";
import type { Reason } from "../../linux/kernel-log/facts.js";
import type { Moment } from "./moments.js";
import type { Proof, Recorder } from "./recorder.js";
import { isAlive, type Sighting } from "./sightings.js";
import type { Holder, Sign, Surroundings } from "./signs.js";
import { supplierFinder } from "./supplier-named.js";

/** Follows a sign of life to the devices that it clears: its own, their parents, and what they waited for. */
export class Life {
  /** The deferred devices that some line since may be a sign of. */
  readonly hinted = new Set<string>();
  private readonly shown = new Map<BoardDevice, Moment>();
  /** The supplier that each device has last named. */
  private readonly awaited = new Map<string, Holder>();
  private readonly supplierIn: ReturnType<typeof supplierFinder>;

  constructor(
    private readonly around: Surroundings,
    private readonly log: Recorder,
  ) {
    this.supplierIn = supplierFinder(around);
  }

  /** The devices of the tree that are at work, named in the log or not, each with the first line to show it. */
  get atWork(): Map<BoardDevice, Moment> {
    return new Map(
      [...this.shown].filter(([device]) => isAlive(this.sightingOf(device)?.state ?? "working")),
    );
  }

  noteWait(device: string, reason: Reason): void {
    const supplier = this.supplierIn(reason);
    if (supplier !== undefined && supplier !== device) this.awaited.set(device, supplier);
  }

  show(proof: Proof, signs: readonly Sign[]): void {
    const { identity } = this.around;
    const queue = [...signs];
    const done = new Set<Holder>();
    for (const sign of queue) {
      const of = this.named(sign.of);
      if (done.has(of)) continue;
      done.add(of);
      const sighting = typeof of === "string" ? this.log.sightings.of(of) : undefined;
      const isNews = typeof of === "string" ? sighting?.state !== "working" : !this.shown.has(of);
      const works = sighting ? this.clear(proof, sighting, sign) : sign.strength !== "faint";
      if (!works) continue;
      const device = typeof of === "string" ? identity?.deviceNamed(of) : of;
      if (device && !this.shown.has(device)) this.shown.set(device, proof.fact);
      const name = typeof of === "string" ? of : of.name;
      queue.push(...this.ofParent(sign, name, device));
      // One that was at work all along says nothing new of its suppliers.
      if (isNews) for (const next of this.ofSuppliers(sign, name, device)) queue.push(next);
    }
  }

  /** Something suggests that a deferred device has bound, without showing it. */
  hint(proof: Proof, { name, state, verdict }: Sighting, words: string): void {
    if (state !== "deferred") return;
    this.hinted.add(name);
    if (verdict === "stuck") this.log.observe(proof, name, "uncertain", words);
  }

  /** What waited for a supplier that has since come up was retried, and most drivers then bind in silence. */
  releaseWaiters(time: number): void {
    const { sightings } = this.log;
    const waiters = new Map<Holder, Sighting[]>();
    const freed = new Map<Sighting, Moment>();
    for (const waiter of sightings.devices.values()) {
      const { state, since, reason, reasonAt } = waiter;
      const supplier = state === "deferred" ? this.supplierIn(reason) : undefined;
      if (!supplier || !reasonAt) continue;
      if (!waiters.get(supplier)?.push(waiter)) waiters.set(supplier, [waiter]);
      const named = this.sightingOf(supplier);
      const cameUp =
        typeof supplier === "string"
          ? named && isAlive(named.state) && named.since
          : this.shown.get(supplier);
      if (!cameUp || cameUp.order < Math.max(reasonAt.order, since?.order ?? 0)) continue;
      freed.set(waiter, cameUp);
      sightings.forgetReason(waiter);
    }
    for (const [waiter, fact] of freed) {
      this.hint({ time, fact }, waiter, "what it waited for has come up since");
      for (const next of waiters.get(waiter.name) ?? []) if (!freed.has(next)) freed.set(next, fact);
    }
  }

  /** The log's name, where it has one. */
  private named(of: Holder): Holder {
    return typeof of === "string" ? of : (this.around.identity?.nameOf(of) ?? of);
  }

  private sightingOf(of: Holder): Sighting | undefined {
    const name = this.named(of);
    return typeof name === "string" ? this.log.sightings.devices.get(name) : undefined;
  }

  /** Says whether the device is now taken to work. */
  private clear(proof: Proof, device: Sighting, { strength, words }: Sign): boolean {
    const { name, state, verdict } = device;
    if (state === "bound") return true;
    // How a probe in progress ends has a line of its own.
    if (this.log.causes.has(name)) return false;
    const isShownDown = verdict === "stuck" || /failed|rejected|hung|unbound/.test(state);
    if (strength === "faint" || (strength === "fair" && isShownDown)) {
      this.hint(proof, device, words);
      return false;
    }
    if (state !== "working") this.log.observe(proof, name, "working", words);
    return true;
  }

  private isDeferred(of: Holder): boolean {
    return this.sightingOf(of)?.state === "deferred";
  }

  private ofParent({ strength }: Sign, name: string, device: BoardDevice | undefined): Sign[] {
    // A device without an address is named after the one above it.
    const above = device ? "" : name.slice(0, Math.max(0, name.lastIndexOf(":")));
    const parent = device?.populated === "parent-probe" ? device.parent : this.isDeferred(above) && above;
    if (!parent) return [];
    return [
      { of: parent, strength: this.isDeferred(parent) ? strength : "fair", words: `its child ${name} works` },
    ];
  }

  private *ofSuppliers({ strength }: Sign, name: string, device: BoardDevice | undefined): Generator<Sign> {
    const { board, timeline } = this.around;
    const words = `its consumer ${name} works`;
    const awaited = this.awaited.get(name);
    if (awaited && this.isDeferred(awaited)) yield { of: awaited, strength, words };
    const links = device && board && timeline.linksEnforced ? board.linksFrom(device) : [];
    for (const { enforced, supplier } of links) {
      if (enforced && supplier.kind === "device" && this.isDeferred(supplier.device))
        yield { of: supplier.device, strength: "fair", words };
    }
  }
}

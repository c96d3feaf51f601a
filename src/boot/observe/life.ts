import type { BoardDevice } from "../../linux/board/board.js";
import type { Reason } from "../../linux/kernel-log/facts.js";
import type { Moment } from "./moments.js";
import { componentDevice, plainNameOf } from "./names.js";
import type { Proof, Recorder } from "./recorder.js";
import type { Sighting } from "./sightings.js";
import type { Sign, Surroundings } from "./signs.js";

/** Follows a sign of life to the devices that it clears: its own, their parents, and what they waited for. */
export class Life {
  /** The devices of the tree that are shown at work, named in the log or not, each with the first such line. */
  readonly atWork = new Map<BoardDevice, Moment>();
  /** For each supplier, the devices that have named it as their reason, and the other way round. */
  private readonly waiters = new Map<string | BoardDevice, Set<Sighting>>();
  private readonly awaited = new Map<Sighting, Sign["of"]>();

  constructor(
    private readonly around: Surroundings,
    private readonly log: Recorder,
  ) {}

  noteWait(device: Sighting, reason: Reason): void {
    const supplier = this.supplierIn(reason);
    if (supplier === undefined || supplier === device.name) return;
    const earlier = this.awaited.get(device);
    if (earlier) this.waiters.get(earlier)?.delete(device);
    this.waiters.set(supplier, (this.waiters.get(supplier) ?? new Set()).add(device));
    this.awaited.set(device, supplier);
  }

  show(proof: Proof, first: readonly Sign[]): void {
    const { identity } = this.around;
    const queue = [...first];
    const done = new Set<Sign["of"]>();
    for (const sign of queue) {
      const of = this.named(sign.of);
      if (done.has(of)) continue;
      done.add(of);
      const sighting = typeof of === "string" ? this.log.sightings.of(of) : undefined;
      const works = sighting ? this.clear(proof, sighting, sign) : sign.strength !== "faint";
      if (!works) continue;
      const device = typeof of === "string" ? identity?.deviceNamed(of) : of;
      if (device && !this.atWork.has(device)) this.atWork.set(device, proof.fact);
      this.release(proof, of);
      for (const next of this.impliedBy(sign, sighting, device)) queue.push(next);
    }
  }

  /** The log's name, where it has one. */
  private named(of: Sign["of"]): Sign["of"] {
    return typeof of === "string" ? of : (this.around.identity?.nameOf(of) ?? of);
  }

  /** Says whether the device is now taken to work. */
  private clear(proof: Proof, { name, state, verdict }: Sighting, { strength, words }: Sign): boolean {
    if (state === "bound") return true;
    // How a probe in progress ends has a line of its own.
    if (this.log.causes.has(name)) return false;
    const isShownDown = verdict === "stuck" || /failed|rejected|hung|unbound/.test(state);
    if (strength === "faint" || (strength === "fair" && isShownDown)) {
      if (verdict === "stuck" && state === "deferred") this.log.observe(proof, name, "uncertain", words);
      return false;
    }
    if (state !== "working") this.log.observe(proof, name, "working", words);
    return true;
  }

  /** What waited for a supplier that has come up is retried, and most drivers then bind in silence. */
  private release(proof: Proof, supplier: Sign["of"]): void {
    if (this.around.timeline.showsEveryProbe || proof.fact.kind === "sysfs") return;
    const freed = [supplier];
    for (const each of freed) {
      for (const waiter of this.waiters.get(each) ?? []) {
        if (waiter.state !== "deferred" || this.supplierIn(waiter.reason) !== each) continue;
        if (each === supplier) this.log.sightings.forgetReason(waiter);
        if (waiter.verdict === "stuck")
          this.log.observe(proof, waiter.name, "uncertain", "what it waited for has come up since");
        freed.push(waiter.name);
      }
      this.waiters.delete(each);
    }
  }

  private impliedBy(
    { strength }: Sign,
    sighting: Sighting | undefined,
    device: BoardDevice | undefined,
  ): Sign[] {
    const { board, names, timeline } = this.around;
    const name = sighting?.name ?? device?.name ?? "";
    const isDeferred = (of: Sign["of"]) => {
      const known = this.named(of);
      return typeof known === "string" && this.log.sightings.devices.get(known)?.state === "deferred";
    };
    const implied: Sign[] = [];
    // A device without an address is named after the one above it.
    const above = name.slice(0, Math.max(0, name.lastIndexOf(":")));
    const maker = device?.populated === "parent-probe" ? device.parent : undefined;
    const parent = maker ?? (!device && names.has(above) && isDeferred(above) ? above : undefined);
    if (parent) implied.push({ of: parent, strength: "fair", words: `its child ${name} works` });
    if (maker && isDeferred(maker)) implied[0] = { of: maker, strength, words: `its child ${name} works` };

    const words = `its consumer ${name} works`;
    const awaited = sighting && this.awaited.get(sighting);
    if (awaited && isDeferred(awaited)) implied.push({ of: awaited, strength, words });
    for (const { enforced, supplier } of device && board && timeline.linksEnforced
      ? board.linksFrom(device)
      : []) {
      if (enforced && supplier.kind === "device" && isDeferred(supplier.device))
        implied.push({ of: supplier.device, strength: "fair", words });
    }
    return implied;
  }

  private supplierIn(reason: Reason): Sign["of"] | undefined {
    const { board, names } = this.around;
    if (reason.kind === "supplier") return reason.device;
    if (reason.kind === "component") return componentDevice(reason.name);
    if (reason.kind !== "node") return undefined;
    const node = board?.tree.nodeAt(reason.node);
    const owner = node && board?.ownerOf(node);
    if (owner) return owner.kind === "device" ? this.named(owner.device) : undefined;
    // Without a tree, a node is known only to be its device's own, or a part such as a pin group.
    const parts = reason.node.split("/");
    const addressed = parts.findLast((part) => part.includes("@")) ?? "";
    return [parts.at(-1) ?? "", addressed].map(plainNameOf).find((name) => names.has(name));
  }
}

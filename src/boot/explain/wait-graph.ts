import type { Board, BoardDevice, BoardLink, Owner } from "../../linux/board/board.js";
import { supplierByName } from "./by-name.js";
import { familyOf, type Health, healthOf } from "./health.js";
import { type NamedWait, subjectOf } from "./named-supplier.js";
import { explainsFailure, feedsOf, holdsUp, mayHoldUp, mayTimeOut, wordsOf } from "./needs.js";
import { isPlainSyscon, parentOfDeferred, parentOfSilent } from "./parents.js";
import type { Scene, Subject } from "./scene.js";
import { stillDeferred } from "./still-deferred.js";
import { culprits, Suspects } from "./suspects.js";
import { cpuSupplies, vendorSuppliers } from "./unstated.js";
import type { Wait } from "./wait.js";
import { bearing, pointsAt } from "./words.js";

/** Who waits for whom, from the stuck devices up to what waits for nothing. */
export class WaitGraph {
  /** Still deferred, or failed for want of a supplier. */
  readonly stuck: Subject[];
  /** For each device that nothing known explains, the suppliers that may be behind it. */
  readonly suspects = new Map<Subject, Subject[]>();
  /** Suppliers of which the kernel says that they have no device. */
  readonly absent = new Set<Subject>();
  /** Suppliers of which it says `supplier DEV not ready`. */
  readonly notReady = new Set<Subject>();
  readonly health: (device: BoardDevice) => Health;
  private readonly waits = new Map<Subject, Wait[]>();

  constructor(private readonly scene: Scene) {
    const deferred = stillDeferred(scene);
    const calledUnbound = this.takeNames(deferred);
    this.health = scene.board ? healthOf(scene, scene.board, calledUnbound) : () => "unknown";
    const failed = [...scene.sightings.keys()]
      .map((name) => scene.named(name))
      .filter((each) => this.hasFailed(each));
    const timedOut = failed.filter(({ sighting }) => sighting?.gaveUp);

    for (const [subject, named] of deferred) this.add(subject, this.knownWaits(subject, named));
    for (const subject of failed) this.add(subject, this.reasonsForFailing(subject));
    const open = [...deferred.keys(), ...timedOut].filter((subject) => this.isOpen(subject));
    if (scene.board) this.weighSuspects(scene.board, open);
    else for (const subject of open) this.add(subject, supplierByName(failed, subject));
    const silent = [...this.waits.values()]
      .flat()
      .flatMap(({ on }) => (on.sighting ? [] : (on.device ?? [])));
    const accused = new Set(silent.map(familyOf));
    // A Map's iteration takes in what is added to it, so this climbs to the end.
    for (const waits of this.waits.values()) {
      for (const { on } of waits.filter((wait) => !this.waits.has(wait.on))) {
        const above = parentOfSilent(scene, this.health, on, { isAbsent: this.absent.has(on), accused });
        this.add(
          on,
          above.filter((wait) => !this.awaitsItsPanel(wait.on, on)),
        );
      }
    }
    this.stuck = [
      ...deferred.keys(),
      ...failed.filter((each) => each.sighting?.gaveUp || this.waitsOf(each).length > 0),
    ];
  }

  waitsOf(subject: Subject): readonly Wait[] {
    return this.waits.get(subject) ?? [];
  }

  /** Puts new waits before the subject's earlier ones, and keeps one for each supplier. */
  private add(subject: Subject, waits: readonly Wait[]): void {
    const all = [...waits, ...this.waitsOf(subject)];
    this.waits.set(
      subject,
      all.filter(({ on }, i) => on !== subject && all.findIndex((each) => each.on === on) === i),
    );
  }

  /** Notes what the kernel's reasons say of suppliers, and returns the devices that they prove unbound. */
  private takeNames(deferred: ReadonlyMap<Subject, NamedWait | undefined>): Set<BoardDevice> {
    const unbound = new Set<BoardDevice>();
    for (const [{ sighting }, wait] of deferred) {
      if (!wait) continue;
      const { on, isAbsent } = wait;
      if (on.device) unbound.add(on.device);
      if (sighting?.reason.kind === "supplier") this.notReady.add(on);
      if (!isAbsent || on.sighting) continue;
      this.absent.add(on);
      const maker = on.device?.populated === "parent-probe" ? on.device.parent : undefined;
      const parent = maker && this.scene.ofDevice(maker);
      if (maker && parent && !parent.sighting && !isPlainSyscon(parent)) unbound.add(maker);
    }
    return unbound;
  }

  /** A DSI host registers its panel first and then waits for the panel's driver, which is no deadlock. */
  private awaitsItsPanel(host: Subject, child: Subject): boolean {
    return this.waitsOf(host).some(({ on, link }) => on === child && link?.resource === "endpoint");
  }

  private hasFailed(subject: Subject): boolean {
    const { state, gaveUp, since } = subject.sighting ?? {};
    if (state !== "rejected" || !gaveUp) return state === "failed";
    // With no line on how the probe ended, it depends on the supplier: drivers do without an IOMMU.
    return since !== gaveUp || !subject.device || this.linksOf(subject).some((link) => link.failsAtTimeout);
  }

  private linksOf({ device }: Subject): readonly BoardLink[] {
    return (device && this.scene.board?.linksFrom(device)) || [];
  }

  private isDown({ supplier }: Pick<BoardLink, "supplier">): boolean {
    return supplier.kind === "device" ? this.health(supplier.device) === "down" : supplier.kind !== "early";
  }

  private through(link: BoardLink, { sighting }: Subject): Wait {
    const isCertain =
      pointsAt(wordsOf(sighting), link) || (this.scene.inputs.sysfs && link.driverWaits !== "never");
    const on = subjectOf(this.scene, link.supplier);
    return { on, basis: "tree", certainty: isCertain ? "proven" : "likely", link };
  }

  /** The supplier that the kernel names, and every other that is needed and known not to work. */
  private knownWaits(subject: Subject, named: Wait | undefined): Wait[] {
    const { scene } = this;
    const needed = this.linksOf(subject).filter((link) => this.isDown(link) && holdsUp(scene, link));
    const dormant = (scene.inputs.sysfs?.links ?? [])
      .filter(
        ({ consumer, status, syncStateOnly }) =>
          consumer === subject.name && status === "dormant" && !syncStateOnly,
      )
      .map(({ supplier }): Wait => ({ on: scene.named(supplier), basis: "kernel", certainty: "proven" }));
    const waits = [
      ...(named ? [named] : []),
      ...needed.map((link) => this.through(link, subject)),
      ...dormant,
    ];
    if (waits.length > 0) return waits;
    const unpowered = this.linksOf(subject)
      .flatMap((link) => feedsOf(scene, link))
      .filter((link) => this.isDown(link));
    return [
      ...unpowered.map((link) => this.through(link, subject)),
      ...parentOfDeferred(scene, this.health, subject),
      ...this.onThoseDown(scene.board ? cpuSupplies(scene.board, subject) : []),
    ];
  }

  private onThoseDown(suppliers: readonly Owner[]): Wait[] {
    return suppliers
      .filter((supplier) => this.isDown({ supplier }))
      .map((supplier) => ({ on: subjectOf(this.scene, supplier), basis: "tree", certainty: "likely" }));
  }

  /** Few drivers wait for these, so it takes a supplier that is plainly broken, and nothing better. */
  private longShots(board: Board, subject: Subject, words: string): Wait[] {
    if (subject.sighting?.state !== "deferred") return [];
    const hasFailed = (supplier: Owner) => subjectOf(this.scene, supplier).sighting?.state === "failed";
    const links = this.linksOf(subject).filter(
      (link) => hasFailed(link.supplier) && bearing(words, link) !== "other",
    );
    const others = vendorSuppliers(board, subject).filter(
      (each) => each.kind === "disabled" || hasFailed(each),
    );
    return [...links.map((link) => this.through(link, subject)), ...this.onThoseDown(others)];
  }

  private reasonsForFailing(subject: Subject): Wait[] {
    const { sighting } = subject;
    const links = this.linksOf(subject).filter(
      (link) => sighting && this.isDown(link) && explainsFailure(link, sighting),
    );
    return links.map((link) => this.through(link, subject));
  }

  /** Whether nothing explains it yet, or its driver speaks of something other than what was found. */
  private isOpen(subject: Subject): boolean {
    const words = wordsOf(subject.sighting);
    return this.waitsOf(subject).every(
      ({ basis, link }) => basis === "tree" && link && bearing(words, link) === "other",
    );
  }

  private weighSuspects(board: Board, open: readonly Subject[]): void {
    const { scene } = this;
    const suspects = new Suspects(scene, board, this.health, new Set(open.map(({ device }) => device)));
    for (const subject of open) {
      const { state, gaveUp } = subject.sighting ?? {};
      const words = wordsOf(subject.sighting);
      const links = this.linksOf(subject).filter(
        (link) => (gaveUp && mayTimeOut(link)) || (state === "deferred" && mayHoldUp(scene, link, words)),
      );
      const ranked = suspects.rank(subject, links, words);
      const down = links.filter((link) => this.isDown(link) && bearing(words, link) !== "other");
      const spokenOf = down.filter((link) => pointsAt(words, link));
      const needed = down.filter((link) => link.driverWaits === "always");
      const guessed = culprits(ranked).map(({ device, link }): Wait => {
        return { on: scene.ofDevice(device), basis: "elimination", certainty: "likely", link };
      });
      const waitsThrough = (some: readonly BoardLink[]) => some.map((link) => this.through(link, subject));
      const readings = [waitsThrough(spokenOf), waitsThrough(needed), guessed, waitsThrough(down)];
      this.add(subject, readings.find((waits) => waits.length > 0) ?? this.longShots(board, subject, words));
      this.suspects.set(
        subject,
        ranked.map(({ device }) => scene.ofDevice(device)),
      );
    }
  }
}

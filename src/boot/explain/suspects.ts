import type { Board, BoardDevice, BoardLink } from "../../linux/board/board.js";
import { familyOf, type Health, maySetUpEarly } from "./health.js";
import { namedSupplier } from "./named-supplier.js";
import type { Scene, Subject } from "./scene.js";
import { mayHaveRefused } from "./sightings.js";
import { type Bearing, bearing } from "./words.js";

/**
 * Odds that a silent supplier is what a device waits for, against 1 for a reason that the tree does not
 * show. They are rough, and only ever rank suppliers of which the input proves nothing.
 */
const ODDS = {
  start: 4,
  words: { names: 30, fits: 6, silent: 1, other: 0.1 } satisfies Record<Bearing, number>,
  /** The driver gave its own reason, and that speaks of no supplier. */
  ownReason: 0.5,
  /** Most drivers do without this kind of supplier. */
  dispensable: 0.25,
  /** For each other consumer of the supplier, or of one with the same driver. */
  consumer: { stuck: 4, silent: 0.6, works: 0.1 },
  misspelt: 20,
  /** Its driver's last line has an error for which the core prints nothing. */
  refused: 10,
  /** Too little to blame it. */
  undecided: 1,
  /** An AMBA device also defers when its ID cannot be read. */
  amba: 0.05,
  /** Clock and interrupt controllers that others use too are built into any kernel that boots this far. */
  essential: 0.3,
};
/** Consumers count for less and less: they share their reasons for being silent or stuck. */
const MOST_CONSUMERS_COUNTED = 3;
const ODDS_TO_BLAME = 1.5;
const LEAD_TO_BLAME = 2.5;

export interface Suspect {
  readonly device: BoardDevice;
  /** None for a parent. */
  readonly link: BoardLink | undefined;
  readonly odds: number;
}

/** Weighs the suppliers that nothing shows to work, and nothing shows not to. */
export class Suspects {
  private readonly consumers = new Map<string, Set<BoardDevice>>();

  /** `open` holds the stuck devices that nothing else explains. */
  constructor(
    private readonly scene: Scene,
    board: Board,
    private readonly health: (device: BoardDevice) => Health,
    private readonly open: ReadonlySet<BoardDevice | undefined>,
  ) {
    for (const { consumer, supplier, driverWaits } of board.links) {
      if (supplier.kind !== "device" || (driverWaits === "never" && !open.has(consumer))) continue;
      const family = familyOf(supplier.device);
      this.consumers.set(family, (this.consumers.get(family) ?? new Set()).add(consumer));
    }
  }

  /** The likeliest first, one for each supplier. */
  rank({ device: consumer, sighting }: Subject, links: readonly BoardLink[], words: string): Suspect[] {
    if (!consumer) return [];
    const suspects = links.flatMap((link): Suspect[] => {
      if (link.supplier.kind !== "device" || this.health(link.supplier.device) !== "unknown") return [];
      const says = bearing(words, link);
      let odds = this.standing(link.supplier.device, consumer) * ODDS.words[says];
      if (says === "silent" && sighting?.reason.kind === "driver")
        odds *= ODDS.ownReason * (maySetUpEarly(link.supplier.device) ? ODDS.essential : 1);
      if (sighting?.gaveUp && this.hasUntestedConsumer(link.supplier.device))
        odds = Math.min(odds, ODDS.undecided);
      if (link.driverWaits === "never") odds *= ODDS.dispensable;
      if (this.mayLackId(consumer)) odds *= ODDS.amba;
      return [{ device: link.supplier.device, link, odds }];
    });
    const { parent } = consumer;
    if (parent && consumer.populated === "boot" && this.health(parent) === "unknown") {
      suspects.push({
        device: parent,
        link: undefined,
        odds: this.standing(parent, consumer) * ODDS.dispensable,
      });
    }
    suspects.sort((a, b) => b.odds - a.odds);
    return suspects.filter(({ device }, i) => suspects.findIndex((each) => each.device === device) === i);
  }

  /**
   * A provider that is bound may still lack some of its power domains, and only a consumer that gets its own
   * shows that. So there is no telling while another fault keeps one of them from trying.
   */
  private hasUntestedConsumer(provider: BoardDevice): boolean {
    if (!this.scene.timeline.isWhole || this.scene.misspelling(provider.node)) return false;
    return [...(this.consumers.get(familyOf(provider)) ?? [])].some((other) => {
      const chain = new Set([this.scene.ofDevice(other)]);
      for (const subject of chain) {
        const wait = subject.sighting?.state === "deferred" && namedSupplier(this.scene, subject);
        if (wait) chain.add(wait.on);
      }
      const end = [...chain].at(-1);
      const maker = end?.device?.parent && this.scene.ofDevice(end.device.parent);
      return chain.size > 1 && !end?.sighting?.gaveUp && !maker?.sighting?.gaveUp;
    });
  }

  private mayLackId(device: BoardDevice): boolean {
    const { sighting } = this.scene.ofDevice(device);
    return device.bus === "amba" && !sighting?.driverRan && !sighting?.gaveUp;
  }

  /** A missing driver would have stopped its other consumers too. */
  private standing(supplier: BoardDevice, consumer: BoardDevice): number {
    const counts = { stuck: 0, silent: 0, works: 0 };
    const { list, timeout, isWhole } = this.scene.timeline;
    for (const other of this.consumers.get(familyOf(supplier)) ?? []) {
      if (other === consumer) continue;
      const health = this.health(other);
      if (this.open.has(other)) counts.stuck += this.mayLackId(other) ? 0 : 1;
      else if (health === "works" && other.needsDriver) counts.works++;
      else if (health === "unknown" && other.populated === "boot" && (list ?? timeout)) counts.silent++;
    }
    const isCore = maySetUpEarly(supplier);
    const factor = (kind: keyof typeof counts, most = MOST_CONSUMERS_COUNTED) =>
      ODDS.consumer[kind] ** Math.min(counts[kind], most);
    // Without its clocks or interrupts a board would have every consumer on the list, so each silent one counts.
    const others = factor("stuck") * factor("works") * factor("silent", isCore ? counts.silent : undefined);
    const misspelt = this.scene.misspelling(supplier.node) ? ODDS.misspelt : 1;
    const refused = mayHaveRefused(this.scene.ofDevice(supplier).sighting) ? ODDS.refused : 1;
    const isEssential = isCore && isWhole && counts.silent + counts.works > 0;
    return ODDS.start * others * misspelt * refused * (isEssential ? ODDS.essential : 1);
  }
}

/** The suspects that stand out enough to be named: the likeliest, with any that lack the same driver. */
export function culprits(ranked: readonly Suspect[]): Suspect[] {
  const [best] = ranked;
  if (!best || best.odds < ODDS_TO_BLAME) return [];
  const close = ranked.filter(({ odds }) => odds * LEAD_TO_BLAME > best.odds);
  return close.every(({ device }) => familyOf(device) === familyOf(best.device)) ? close : [];
}

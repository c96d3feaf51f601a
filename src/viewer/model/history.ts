import type { CoreEvent } from "../../../machines/events.js";
import { BootState } from "../../model/event-log/boot-state.js";
import { devicesIn } from "../../model/event-log/devices-in.js";
import type { LogHeader } from "../../model/event-log/header.js";
import { type Look, lookOf, statePathOf } from "./look.js";
import { lastUpTo } from "./search.js";
import { Seeker } from "./seeker.js";

/** A device's state from event `seq` until its next change. */
export interface Change {
  readonly seq: number;
  readonly look: Look;
  readonly path: string | undefined;
}

/** All that a log says of one device. A device that is only referred to has a lane with no changes. */
export interface Lane {
  readonly name: string;
  readonly changes: Change[];
  /** The events that make its history. */
  readonly events: number[];
  readonly suppliers: Set<string>;
  readonly drivers: Set<string>;
  /** The device whose probe registers it. */
  parent: string | undefined;
  node: string | undefined;
}

/** Events `from` to `to`, both included. */
export interface Stretch {
  readonly from: number;
  to: number;
}

const MILESTONES: Partial<Record<CoreEvent["type"], string>> = {
  "retries.enabled": "late-init",
  "timeout.expired": "timeout",
  "best-effort.started": "best effort",
  "root.awaited": "rootwait",
  "root.found": "root",
  "probing.blocked": "blocked",
  "probing.unblocked": "unblocked",
};

/** These name many devices and move none, so they would bury a device's own story. */
const BOOKKEEPING: ReadonlySet<CoreEvent["type"]> = new Set(["pm.moved", "link.changed"]);

/** All that a real kernel's printing of its pending list yields. */
const LISTING: ReadonlySet<CoreEvent["type"]> = new Set([
  "device.added",
  "list.added",
  "timeout.expired",
  "timeout.pending",
  "device.observed",
]);

export const changeIndexAt = ({ changes }: Lane, seq: number): number =>
  lastUpTo(changes, seq, (change) => change.seq);

export const lookAt = (lane: Lane | undefined, seq: number): Look =>
  lane?.changes[changeIndexAt(lane, seq)]?.look ?? "absent";

/** A log indexed for drawing, in one fold that can go on as events arrive. */
export class History {
  readonly events: CoreEvent[] = [];
  /** The state after the last event. */
  readonly end: BootState;
  /** In the order of their first mention. */
  readonly lanes = new Map<string, Lane>();
  readonly triggers: number[] = [];
  readonly milestones: { readonly seq: number; readonly label: string }[] = [];
  /** When each thread ran. */
  readonly threads = new Map<string, Stretch[]>();
  /** By `seq`, how many devices are on the two lists. */
  private readonly counts: number[] = [0];
  /** The first event of each listing, with its last. */
  private readonly listings: Stretch[] = [];
  /** By `seq`, the time in milliseconds. It never goes back, though a kernel's stamps may. */
  readonly times: number[] = [];
  /** Since this event, all could belong to one listing. */
  private listingFrom = 1;
  private readonly seeker: Seeker;

  constructor(readonly header: LogHeader) {
    this.end = new BootState(header);
    this.seeker = new Seeker(this.events, this.end);
  }

  get length(): number {
    return this.events.length;
  }

  /** By `seq`, how many devices are deferred. Those of one listing all count from its start. */
  get listed(): number[] {
    const listed = [...this.counts];
    for (const { from, to } of this.listings) listed.fill(listed[to] ?? 0, from, to);
    return listed;
  }

  get hasTimes(): boolean {
    return this.times.at(-1) !== this.times[0];
  }

  /** The result is valid until the next call. */
  stateAt(seq: number): BootState {
    return seq >= this.length ? this.end : this.seeker.stateAt(seq);
  }

  append(event: CoreEvent): void {
    const { end } = this;
    const touched = event.type === "trigger.fired" ? [...end.pending] : devicesIn(event);
    this.events.push(event);
    end.apply(event);
    this.seeker.offer(end);
    if (this.times.length === 0) this.times.push(event.time);
    this.times.push(Math.max(event.time, this.times.at(-1) ?? 0));
    this.counts.push(end.pending.size + end.active.size);
    if (!BOOKKEEPING.has(event.type)) for (const name of touched) this.noteDevice(name, event.seq);
    if (end.isObserved) this.noteListing(event);
    this.noteRelations(event);
    this.noteThread(event);
    if (event.type === "trigger.fired") this.triggers.push(event.seq);
    const label = MILESTONES[event.type];
    if (label) this.milestones.push({ seq: event.seq, label });
  }

  /** Made on first use. */
  laneOf(name: string): Lane {
    let lane = this.lanes.get(name);
    if (!lane) {
      const unknown = { parent: undefined, node: undefined };
      lane = { name, changes: [], events: [], suppliers: new Set(), drivers: new Set(), ...unknown };
      this.lanes.set(name, lane);
    }
    return lane;
  }

  private noteDevice(name: string, seq: number): void {
    const { changes, events, drivers } = this.laneOf(name);
    const device = this.end.devices.get(name);
    const look = lookOf(device, this.end.isObserved);
    const change = { seq, look, path: look === "unknown" ? undefined : statePathOf(device) };
    const last = changes.at(-1);
    if (change.look !== (last?.look ?? "absent") || change.path !== last?.path) changes.push(change);
    if (device?.driver !== undefined) drivers.add(device.driver);
    events.push(seq);
  }

  /** A list is printed a device at a time, but each was on it already, and since when is not told. */
  private noteListing(event: CoreEvent): void {
    if (!LISTING.has(event.type)) this.listingFrom = event.seq + 1;
    if (event.type !== "list.added" || this.end.devices.get(event.device)?.attempts !== 0) return;
    const { changes } = this.laneOf(event.device);
    const [first, last] = [changes[0], changes.at(-1)];
    if (!first || !last || changes.slice(0, -1).some(({ look }) => look !== "unknown")) return;
    let listing = this.listings.at(-1);
    if (!listing || listing.from < this.listingFrom) {
      listing = { from: Math.max(first.seq, this.listingFrom), to: event.seq };
      this.listings.push(listing);
    }
    listing.to = event.seq;
    changes.splice(
      0,
      changes.length,
      { seq: 0, look: "unknown", path: undefined },
      { ...last, seq: listing.from },
    );
  }

  private noteRelations(event: CoreEvent): void {
    if (event.type === "device.added") {
      const lane = this.laneOf(event.device);
      lane.node = event.node;
      lane.parent = event.parent ?? lane.parent;
      for (const supplier of event.suppliers ?? []) lane.suppliers.add(supplier);
      for (const descendant of event.provides ?? []) this.laneOf(descendant).parent = event.device;
    } else if (event.type === "link.added") this.laneOf(event.consumer).suppliers.add(event.supplier);
    else if ("waitsFor" in event && event.waitsFor !== undefined)
      this.laneOf(event.device).suppliers.add(this.laneOf(event.waitsFor).name);
  }

  private noteThread({ thread, seq }: CoreEvent): void {
    const stretches = this.threads.get(thread) ?? [];
    const last = stretches.at(-1);
    if (last?.to === seq - 1) last.to = seq;
    else stretches.push({ from: seq, to: seq });
    if (!last) this.threads.set(thread, stretches);
  }
}

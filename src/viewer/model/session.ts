import type { CoreEvent } from "../../../machines/events.js";
import type { BootState } from "../../model/event-log/boot-state.js";
import { chainOf } from "../../model/event-log/stuck.js";
import type { Recording, Update } from "../recording.js";
import { type Axis, type AxisKind, eventAxis, timeAxis } from "./axis.js";
import { History, type Lane, lookAt } from "./history.js";
import type { Look } from "./look.js";
import { type Misstep, misstepIn } from "./misstep.js";
import { type Arrangement, type Row, rowsOf } from "./rows.js";
import { neighbourOf } from "./search.js";
import { chainUnder, type Root, type Trouble, troubleFrom, troubleIn } from "./trouble.js";
import { panned, type Span, showing, zoomed } from "./zoom.js";

/**
 * A recording and where its reader is in it. Every control changes this, and every panel is drawn from it.
 */
export class Session {
  readonly history: History;
  notes: readonly string[];
  isLive: boolean;
  /** The chosen event's `seq`, or 0 before the first. */
  cursor = 0;
  trouble: Trouble = { stuck: new Set(), roots: [] };
  rows: readonly Row[] = [];
  misstep: Misstep | undefined;
  /** Whether the chosen event's JSON and changes stand in for the lists. */
  showsDetails = false;
  onChange: (() => void) | undefined;
  private axisKind: AxisKind = "event";
  private choices: Partial<Arrangement> = {};
  private picked: string | undefined;
  private suggested: string | undefined;
  private zoom: Span | undefined;

  constructor(readonly recording: Recording) {
    this.history = new History(recording.header);
    this.notes = recording.notes;
    this.isLive = recording.isLive ?? false;
    this.receive({ type: "events", events: recording.events });
  }

  get state(): BootState {
    return this.history.stateAt(this.cursor);
  }

  get event(): CoreEvent | undefined {
    return this.history.events[this.cursor - 1];
  }

  get isAtEnd(): boolean {
    return this.cursor === this.history.length;
  }

  /** Whether what waits at the end is stuck, and not merely where the log was cut off or has got to. */
  get isFinal(): boolean {
    const { end, header } = this.history;
    return end.ending !== undefined || (!this.isLive && header.origin !== "simulated");
  }

  private get isOpen(): boolean {
    return this.isLive && !this.isFinal;
  }

  /** The device that the reader picked or, until then, the one with the most to tell. */
  get selected(): Lane | undefined {
    const name = this.picked ?? this.suggested;
    return name === undefined ? undefined : this.history.laneOf(name);
  }

  /** Lanes would jump about if they were sorted by a fate that is still open. */
  get arrangement(): Arrangement {
    const order = this.isOpen ? "registration" : "trouble";
    return { order, query: "", stuckOnly: false, ...this.choices };
  }

  get axis(): Axis {
    return (this.axisKind === "time" ? timeAxis : eventAxis)(this.history);
  }

  get span(): Span {
    return this.zoom ?? this.axis.whole;
  }

  get eventsInView(): Span {
    const { axis, span } = this;
    return { from: axis.seqAt(span.from), to: axis.seqAt(span.to) };
  }

  /** Whether the reader has picked a device. */
  get hasPicked(): boolean {
    return this.picked !== undefined;
  }

  get isZoomed(): boolean {
    return this.zoom !== undefined;
  }

  /** From the selected device up to what it waits for in the end. It has a `root` once that is for good. */
  get wait(): { readonly chain: readonly string[]; readonly root?: Root } {
    const name = this.selected?.name;
    if (name === undefined) return { chain: [] };
    const forGood = this.isAtEnd && this.isFinal ? chainUnder(this.trouble, name) : undefined;
    return forGood ?? { chain: chainOf(this.state, name) };
  }

  /** How a device stands at the chosen event. */
  lookOf(name: string | undefined): Look {
    return lookAt(this.history.lanes.get(name ?? ""), this.cursor);
  }

  /** A reader who is at the end stays there. */
  receive(update: Update): void {
    const wasAtEnd = this.isAtEnd;
    if (update.type === "events") for (const event of update.events) this.history.append(event);
    else {
      this.isLive = false;
      this.notes = [...this.notes, ...update.notes];
    }
    const { diagnosis } = this.recording;
    this.trouble = diagnosis ? troubleFrom(diagnosis) : troubleIn(this.history.end);
    for (const { name, waitsFor } of this.trouble.roots.flatMap(({ victims }) => victims)) {
      const lane = this.history.laneOf(name);
      if (lane.parent !== waitsFor) lane.suppliers.add(waitsFor);
    }
    this.arrange({});
    const first = this.rows.find((row) => "lane" in row)?.lane.name;
    this.misstep = this.isFinal ? misstepIn(this.history) : undefined;
    const telling = () => this.misstep?.device ?? mostTelling(this.history, this.trouble);
    if (this.isOpen) this.suggested ??= first;
    else this.suggested = telling() ?? first ?? this.suggested;
    if (wasAtEnd) this.seek(this.misstep?.seq ?? this.history.length);
  }

  seek(seq: number | null | undefined): void {
    if (seq === null || seq === undefined) return;
    this.cursor = Math.max(0, Math.min(seq, this.history.length));
    this.zoom &&= showing(this.zoom, this.place, this.axis.whole);
    this.onChange?.();
  }

  /** Goes to the next or the previous of these events, if there is one. */
  stepThrough(seqs: readonly number[], direction: 1 | -1): void {
    this.seek(neighbourOf(seqs, this.cursor, direction));
  }

  select(name: string | undefined): void {
    if (name === undefined) return;
    this.picked = name;
    this.onChange?.();
  }

  /** Selects the lane below or above, or the first if the selected one is filtered out. */
  selectNeighbour(direction: 1 | -1): void {
    const lanes = this.rows.flatMap((row) => ("lane" in row ? row.lane : []));
    const index = this.selected ? lanes.indexOf(this.selected) : -1;
    this.select(lanes[index < 0 ? 0 : index + direction]?.name);
  }

  arrange(change: Partial<Arrangement>): void {
    this.choices = { ...this.choices, ...change };
    this.rows = rowsOf(this.history, this.trouble, this.arrangement);
    this.onChange?.();
  }

  /** The middle of the chosen event on the axis. */
  private get place(): number {
    return this.axis.placeOf(this.cursor + 0.5);
  }

  zoomBy(factor: number, around = this.place): void {
    this.zoom = zoomed(this.span, factor, around, this.axis);
    this.onChange?.();
  }

  panBy(distance: number): void {
    this.zoom &&= panned(this.zoom, distance, this.axis.whole);
    this.onChange?.();
  }

  /** A log without times stays on the axis of events. */
  useAxis(kind: AxisKind): void {
    if (!this.history.hasTimes || kind === this.axisKind) return;
    this.axisKind = kind;
    this.zoom = undefined;
    this.onChange?.();
  }

  toggleDetails(): void {
    this.showsDetails = !this.showsDetails;
    this.onChange?.();
  }
}

/** A device that loops, else the stuck one that is furthest below the first root. */
function mostTelling({ end }: History, { roots: [root], stuck }: Trouble): string | undefined {
  if (end.ending?.type === "run.livelocked") return end.ending.devices[0];
  const victims = root?.victims.filter(({ name }) => stuck.has(name)) ?? [];
  return victims.sort((a, b) => b.depth - a.depth)[0]?.name ?? root?.name;
}

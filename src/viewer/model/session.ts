import type { CoreEvent } from "../../../machines/events.js";
import type { BootState } from "../../model/event-log/boot-state.js";
import { chainOf } from "../../model/event-log/stuck.js";
import type { Recording, Update } from "../recording.js";
import { History, type Lane } from "./history.js";
import { type Arrangement, type Row, rowsOf } from "./rows.js";
import { neighbourOf } from "./search.js";
import { chainUnder, type Root, type Trouble, troubleFrom, troubleIn } from "./trouble.js";
import { panned, type Span, showing, wholeSpan, zoomed } from "./zoom.js";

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
  onChange: (() => void) | undefined;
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

  get span(): Span {
    return this.zoom ?? wholeSpan(this.history.length);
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
    if (this.isOpen) this.suggested ??= first;
    else this.suggested = mostTelling(this.history, this.trouble) ?? first ?? this.suggested;
    if (wasAtEnd) this.seek(this.history.length);
  }

  seek(seq: number | null | undefined): void {
    if (seq === null || seq === undefined) return;
    this.cursor = Math.max(0, Math.min(seq, this.history.length));
    this.zoom &&= showing(this.zoom, this.cursor, this.history.length);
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

  zoomBy(factor: number, around = this.cursor + 0.5): void {
    this.zoom = zoomed(this.span, factor, around, this.history.length);
    this.onChange?.();
  }

  panBy(events: number): void {
    this.zoom &&= panned(this.zoom, events, this.history.length);
    this.onChange?.();
  }
}

/** A device that loops, else the stuck one that is furthest below the first root. */
function mostTelling({ end }: History, { roots: [root], stuck }: Trouble): string | undefined {
  if (end.ending?.type === "run.livelocked") return end.ending.devices[0];
  const victims = root?.victims.filter(({ name }) => stuck.has(name)) ?? [];
  return victims.sort((a, b) => b.depth - a.depth)[0]?.name ?? root?.name;
}

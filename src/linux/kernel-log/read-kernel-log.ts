import { Boots } from "./boots.js";
import { DeferredList } from "./deferred-list.js";
import { parseDeviceLine } from "./device-lines.js";
import type { Fact, Located, Statement } from "./facts.js";
import { hasDeferralCode, hasKeyword, parseForm } from "./forms.js";
import { JsonRecords } from "./json-records.js";
import { lineBatches, MAX_LINE_LENGTH } from "./lines.js";
import { looksLikeDevice } from "./names.js";
import { ProbeResults } from "./probe-outcome.js";
import { mayBeFragment, parted, rejoined } from "./rejoin.js";
import { type Entry, unwrap } from "./wrappers.js";

const MAX_DOUBTFUL = 16;

/**
 * Reads a kernel log, `devices_deferred`, or a paste that holds both, and yields what it says about probing,
 * in order. It yields nothing at all for text that has no kernel lines.
 */
export function* readKernelLog(chunks: Iterable<string>): Generator<Fact> {
  const reader = new KernelLogReader();
  for (const lines of lineBatches(chunks)) {
    reader.readAll(lines);
    for (const fact of reader.drain()) yield fact;
  }
  reader.end();
  yield* reader.drain();
}

/** The same, a line at a time. A message is held back until the next line shows that it was not wrapped. */
export class KernelLogReader {
  private facts: Fact[] = [];
  private readonly json = new JsonRecords();
  private readonly list = new DeferredList((fact) => this.facts.push(fact));
  private readonly boots = new Boots();
  private results = new ProbeResults();
  /** Lines that may be a driver's or may be prose, kept until something shows that this is a kernel log. */
  private doubtful: Fact[] = [];
  private held: Entry | undefined;
  private heldHasKeyword = false;
  private heldUntil = 0;

  /** `line` is the number of the line before the first. */
  constructor(private line = 0) {}

  readAll(lines: readonly string[]): void {
    for (const line of lines) this.read(line);
  }

  read(raw: string): void {
    const line = ++this.line;
    const found =
      this.json.take(raw, line) ??
      unwrap(raw.length > MAX_LINE_LENGTH ? raw.slice(0, MAX_LINE_LENGTH) : raw, line);
    if (Array.isArray(found)) for (const entry of found) this.hold(entry);
    else this.hold(found);
  }

  end(): void {
    this.release();
    this.list.end();
  }

  /** Hands over the facts that were found since the last call. */
  drain(): Fact[] {
    const { facts } = this;
    this.facts = [];
    return facts;
  }

  private hold(entry: Entry): void {
    const { held, line } = this;
    if (entry.text === "" || entry.text === "\t") return;
    const isKeyed = hasKeyword(entry.text);
    const mayGoOn = held && entry.stamp === "none" && (isKeyed || this.heldHasKeyword || mayBeFragment(held));
    const joined = mayGoOn && rejoined(held, entry, line === this.heldUntil + 1);
    if (joined) {
      held.text = joined;
      held.width = entry.width;
    } else {
      this.release();
      this.held = entry;
    }
    this.heldHasKeyword = joined ? hasKeyword(joined) : isKeyed;
    this.heldUntil = line;
  }

  private release(): void {
    const entry = this.held;
    this.held = undefined;
    if (!entry || this.list.take(entry)) return;
    if (!this.heldHasKeyword)
      this.state(entry, entry.text, parseForm(entry.text) ?? parseDeviceLine(entry.text));
    else
      for (const text of parted(entry.text))
        this.state(entry, text, parseForm(text) ?? parseDeviceLine(text));
  }

  private state(entry: Entry, text: string, statement: Statement | undefined): void {
    const { line, time } = entry;
    const fact = statement && located(statement, line, time, text);
    if (!isKernels(entry, statement)) {
      this.boots.aside(entry);
      if (this.boots.count === 0) {
        if (fact) this.doubtful = [...this.doubtful.slice(1 - MAX_DOUBTFUL), fact];
        return;
      }
    } else if (this.boots.begins(entry)) {
      const [first = { line, time, text }] = this.doubtful;
      const start = located({ kind: "boot", number: this.boots.count }, first.line, first.time, first.text);
      this.facts.push(start, ...this.doubtful.splice(0));
      this.results = new ProbeResults();
    }
    if (!fact) return;
    this.results.note(fact);
    const outcome = fact.kind === "probe-returned" && this.results.outcome(fact);
    this.facts.push(outcome && outcome !== fact.outcome ? { ...fact, outcome } : fact);
  }
}

/** In place, since copying objects of so many shapes would take most of the reader's time. */
function located(statement: Statement, line: number, time: number | undefined, text: string): Fact {
  const fact = statement as Statement & { -readonly [Key in keyof Located]: Located[Key] };
  fact.line = line;
  fact.time = time;
  fact.text = text;
  return fact;
}

/** Prose can look like `WHO DEV: text`, so that alone does not make a file a kernel log. */
function isKernels({ stamp, text }: Entry, statement: Statement | undefined): boolean {
  if (stamp === "kernel" || text.startsWith("Booting Linux on physical CPU")) return true;
  if (statement?.kind === "sound-card" || statement?.kind === "regulator-supplied") return false;
  if (statement?.kind !== "device-message") return statement !== undefined;
  return looksLikeDevice(statement.device) || hasDeferralCode(statement.message);
}

import { TROUBLE } from "../../linux/kernel-log/backlog.js";
import type { Fact } from "../../linux/kernel-log/facts.js";
import { ProbeResults } from "../../linux/kernel-log/probe-outcome.js";
import { InputError } from "../../text/input-error.js";
import { isAboutProbe } from "./attempt.js";

/** Many times what a busy boot prints. Of a longer log, only the first and last lines of each sort are kept. */
const KEPT_WHOLE = 20_000;
/** What fits in well under a gigabyte as events. */
const MAX_PROBE_LINES = 250_000;
/** Many times what the largest boards have. */
const MAX_DEVICES = 50_000;
/** Of what only passes by, such as the lines of hot-plugged devices, so many sorts are kept: the latest. */
const MAX_IN_PASSING = 20_000;
const MAX_SORTS_OF_A_DEVICE = 32;
/** Two deferrals of one device enclose a whole round of retries. */
const LAST_OF_A_SORT = 2;
/** Facts that are more lines apart are sparse. */
const DENSE_LINES = 8;

const MAY_SHOW_STUCK = new Set([...TROUBLE, "root-awaited"]);
const OF_THE_BOOT = /^(?:boot|version|command-line|machine|acpi|late-init|init-started|root-|deferred-list)/;

/** Counters, such as a bus's number, go up with each retry. */
export const wordingOf = (fact: Fact): string =>
  fact.kind === "device-message" ? `${fact.device} ${fact.message.replace(/\d+/g, "")}` : fact.text;

const isPassing = (fact: Fact): boolean =>
  fact.kind === "device-message" || !(isAboutProbe(fact) || OF_THE_BOOT.test(fact.kind));

/** The lines of one sort can stand in for each other. */
function sortOf(fact: Fact): string {
  if (!isAboutProbe(fact)) return OF_THE_BOOT.test(fact.kind) ? fact.kind : wordingOf(fact);
  const detail =
    fact.kind === "probe-returned" ? fact.outcome : fact.kind === "sync-state-pending" ? fact.consumer : "";
  return `${fact.kind} ${fact.device} ${detail}`;
}

/** The first and the last few of each sort, and the chatter: the latest fact of each sort that keeps passing by. */
function representatives(facts: readonly Fact[]) {
  const kept = new Set<Fact>();
  const chatter = new Map<string, Fact>();
  const sorts = new Map<string, { count: number; first: Fact; last: Fact }>();
  const sortsOfDevice = new Map<string, number>();
  let passing = 0;
  function hasRoomFor(fact: Fact): boolean {
    const count = "device" in fact ? (sortsOfDevice.get(fact.device) ?? 0) : 0;
    if (count >= MAX_SORTS_OF_A_DEVICE || passing++ >= MAX_IN_PASSING) return false;
    if ("device" in fact) sortsOfDevice.set(fact.device, count + 1);
    return true;
  }
  for (const fact of facts.toReversed()) {
    const key = sortOf(fact);
    const sort = sorts.get(key) ?? { count: 0, first: fact, last: fact };
    if (sort.count === 0 && isPassing(fact) && !hasRoomFor(fact)) continue;
    sorts.set(key, Object.assign(sort, { first: fact }));
    if (sort.count++ < LAST_OF_A_SORT) kept.add(fact);
  }
  for (const [key, { first, last, count }] of sorts) {
    kept.add(first);
    if (count > LAST_OF_A_SORT && isPassing(last)) chatter.set(key, last);
  }
  return { kept, chatter };
}

/** A fact's strings are slices, which keep alive the whole chunk of the file that they were cut from. */
const detached = <Data>(data: Data): Data => structuredClone(data);

/** What one file says of one boot, without what it says twice, in memory that does not grow with the log. */
export class BootLog {
  release: string | undefined;
  /** If not, no reading of this log alone has a stuck device, which spares a caller that reading. */
  mayShowStuck = false;
  private readonly everyProbe: boolean;
  private readonly results = new ProbeResults();
  /** For each text, or sort of chatter, the latest time at which it was printed. */
  private readonly printed = new Map<string, number>();
  /** There is a gap where chatter has been overtaken, so that it is freed while that is still cheap. */
  private rows: (Fact | undefined)[] = [];
  /** For each sort of chatter, its latest rows since the last thinning. */
  private chatter = new Map<string, { readonly sort: string; readonly rows: number[] }>();
  /** How many rows the last thinning left. */
  private thinned = 0;
  private clock = -1;
  private isReprinting = false;
  private limit = KEPT_WHOLE;

  /** With `everyProbe`, no line about a probe is thinned out, so that each attempt can be shown. */
  constructor(
    readonly file: string,
    options: { readonly everyProbe?: boolean | undefined } = {},
  ) {
    this.everyProbe = options.everyProbe ?? false;
  }

  /** In the file's order. */
  get facts(): Fact[] {
    return this.rows.filter((fact) => fact !== undefined);
  }

  add(given: Fact): void {
    const { kind, line } = given;
    const isSparse = Math.abs(line - (this.rows.at(-1)?.line ?? line)) > DENSE_LINES;
    let fact = isSparse ? detached(given) : given;
    const chatter = this.chatter.size > 0 && isPassing(fact) ? this.chatter.get(wordingOf(fact)) : undefined;
    const isPrinted = kind !== "listed" && kind !== "deferred-list" && kind !== "boot";
    if (isPrinted && this.isReprint(chatter?.sort ?? fact.text, fact.time)) return;
    if (fact.kind === "version") this.release ??= fact.release;
    this.mayShowStuck ||= MAY_SHOW_STUCK.has(kind);
    this.results.note(fact);
    if (fact.kind === "probe-returned") {
      const outcome = this.results.outcome(fact);
      if (outcome !== fact.outcome) fact = { ...fact, outcome };
    }
    if (chatter && chatter.rows.push(this.rows.length) > LAST_OF_A_SORT)
      this.rows[chatter.rows.shift() as number] = undefined;
    if (this.rows.push(fact) > this.limit) this.thin(line);
  }

  /** A later `dmesg` prints a line again with its old time, or with none. */
  private isReprint(text: string, time: number | undefined): boolean {
    const before = this.printed.get(text);
    const goesBack = time === undefined || time < this.clock || this.isReprinting;
    this.isReprinting = before !== undefined && goesBack && (time ?? before) <= before;
    if (this.isReprinting || time === undefined) return this.isReprinting;
    if (this.printed.size >= KEPT_WHOLE) this.printed.clear();
    this.printed.set(text, time);
    this.clock = Math.max(this.clock, time);
    return false;
  }

  private thin(line: number): void {
    const { kept, chatter } = representatives(this.facts);
    const stay = (rows: typeof this.rows) =>
      rows.filter(
        (fact): fact is Fact => !!fact && (kept.has(fact) || (this.everyProbe && isAboutProbe(fact))),
      );
    const [old, fresh] = [stay(this.rows.slice(0, this.thinned)), stay(this.rows.slice(this.thinned))];
    const facts = old.concat(2 * fresh.length < this.rows.length - this.thinned ? detached(fresh) : fresh);
    const aboutProbes = facts.filter(isAboutProbe);
    const limit =
      (new Set(aboutProbes.map(({ device }) => device)).size > MAX_DEVICES && `${MAX_DEVICES} devices`) ||
      (aboutProbes.length > MAX_PROBE_LINES && `${MAX_PROBE_LINES} lines about probes`);
    if (limit)
      throw new InputError(`one boot has more than the limit of ${limit}`, {
        file: this.file,
        place: `line ${line}`,
      });
    this.rows = facts;
    this.thinned = facts.length;
    this.chatter = new Map([...chatter.keys()].map((sort) => [sort, { sort, rows: [] }]));
    for (const [sort, { time }] of chatter) if (time !== undefined) this.printed.set(sort, time);
    this.limit = facts.length + Math.max(KEPT_WHOLE, facts.length >> 2);
  }
}

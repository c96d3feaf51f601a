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

const MAY_SHOW_STUCK = new Set<Fact["kind"]>([
  "pending",
  "listed",
  "gave-up",
  "root-awaited",
  "root-missing",
]);
const OF_THE_BOOT = /^(?:boot|version|command-line|machine|acpi|late-init|init-started|root-|deferred-list)/;

/** Counters, such as a bus's number, go up with each retry. */
export const wordingOf = (fact: Fact): string =>
  fact.kind === "device-message" ? `${fact.device} ${fact.message.replace(/\d+/g, "")}` : fact.text;

/** The lines of one sort can stand in for each other. */
function sortOf(fact: Fact): string {
  if (!isAboutProbe(fact)) return OF_THE_BOOT.test(fact.kind) ? fact.kind : wordingOf(fact);
  const detail =
    fact.kind === "probe-returned" ? fact.outcome : fact.kind === "sync-state-pending" ? fact.consumer : "";
  return `${fact.kind} ${fact.device} ${detail}`;
}

/** The first and the last few of each sort. */
function representatives(facts: readonly Fact[]): Set<Fact> {
  const kept = new Set<Fact>();
  const sorts = new Map<string, { count: number; first: Fact }>();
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
    const sort = sorts.get(key) ?? { count: 0, first: fact };
    if (sort.count === 0 && !OF_THE_BOOT.test(fact.kind) && !isAboutProbe(fact) && !hasRoomFor(fact))
      continue;
    sorts.set(key, Object.assign(sort, { first: fact }));
    if (sort.count++ < LAST_OF_A_SORT) kept.add(fact);
  }
  for (const { first } of sorts.values()) kept.add(first);
  return kept;
}

/** A fact's strings are slices, which keep alive the whole chunk of the file that they were cut from. */
const detached = <Data>(data: Data): Data => structuredClone(data);

/** What one file says of one boot, without what it says twice, in memory that does not grow with the log. */
export class BootLog {
  /** In the file's order. */
  facts: Fact[] = [];
  release: string | undefined;
  /** If not, no reading of this log alone has a stuck device, which spares a caller that reading. */
  mayShowStuck = false;
  private readonly everyProbe: boolean;
  private readonly results = new ProbeResults();
  /** For each text, the latest time at which it was printed. */
  private readonly printed = new Map<string, number>();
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

  add(given: Fact): void {
    const { kind, line } = given;
    const isSparse = Math.abs(line - (this.facts.at(-1)?.line ?? line)) > DENSE_LINES;
    let fact = isSparse ? detached(given) : given;
    if (kind !== "listed" && kind !== "deferred-list" && kind !== "boot" && this.isReprint(fact)) return;
    if (fact.kind === "version") this.release ??= fact.release;
    this.mayShowStuck ||= MAY_SHOW_STUCK.has(kind);
    this.results.note(fact);
    if (fact.kind === "probe-returned") {
      const outcome = this.results.outcome(fact);
      if (outcome !== fact.outcome) fact = { ...fact, outcome };
    }
    if (this.facts.push(fact) > this.limit) this.thin(line);
  }

  /** A later `dmesg` prints a line again with its old time, or with none. */
  private isReprint({ text, time }: Fact): boolean {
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
    const kept = representatives(this.facts);
    const facts = this.facts.filter((fact) => kept.has(fact) || (this.everyProbe && isAboutProbe(fact)));
    const aboutProbes = facts.filter(isAboutProbe);
    const limit =
      (new Set(aboutProbes.map(({ device }) => device)).size > MAX_DEVICES && `${MAX_DEVICES} devices`) ||
      (aboutProbes.length > MAX_PROBE_LINES && `${MAX_PROBE_LINES} lines about probes`);
    if (limit)
      throw new InputError(`one boot has more than the limit of ${limit}`, {
        file: this.file,
        place: `line ${line}`,
      });
    this.facts = 2 * facts.length < this.facts.length ? detached(facts) : facts;
    this.limit = facts.length + Math.max(KEPT_WHOLE, facts.length >> 2);
  }
}

import type { Fact } from "../../linux/kernel-log/facts.js";
import { ProbeResults } from "../../linux/kernel-log/probe-outcome.js";
import { InputError } from "../../text/input-error.js";
import { isAboutProbe } from "./attempt.js";

/** Many times what a busy boot prints. Of a longer log, only each device's first and last lines are kept. */
const KEPT_WHOLE = 40_000;
/** What fits in well under a gigabyte as events. */
const MAX_PROBE_LINES = 250_000;
/** Many times what the largest boards have. */
const MAX_DEVICES = 50_000;
/** Beyond this, what only passes by, such as a hot-plugged device, is no longer kept. */
const MAX_IN_PASSING = 20_000;
const LAST_MESSAGES = 6;
/** Two deferrals of one device enclose a whole round of retries. */
const LAST_OF_A_KIND = 2;

/** The lines with one key can stand in for each other. */
function keyOf(fact: Fact): string {
  if (!("device" in fact)) return fact.text;
  const detail =
    fact.kind === "probe-returned" ? fact.outcome : fact.kind === "sync-state-pending" ? fact.consumer : "";
  return `${fact.kind} ${fact.device} ${detail}`;
}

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

  add(fact: Fact): void {
    const { kind } = fact;
    if (kind !== "listed" && kind !== "deferred-list" && kind !== "boot" && this.isReprint(fact)) return;
    if (fact.kind === "version") this.release ??= fact.release;
    this.mayShowStuck ||= /^(?:pending|listed|gave-up|root-)/.test(kind);
    this.results.note(fact);
    const outcome = fact.kind === "probe-returned" && this.results.outcome(fact);
    if (this.facts.push(outcome ? { ...fact, outcome } : fact) > this.limit) this.thin(fact);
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

  private thin({ line }: Fact): void {
    const groups = new Map<string, Fact[]>();
    const kept = new Set<Fact>();
    const devices = new Set<string>();
    let passing = 0;
    for (const fact of this.facts) {
      const matters = isAboutProbe(fact);
      if (matters && "device" in fact) devices.add(fact.device);
      const key = keyOf(fact);
      const group = groups.get(key);
      if (matters && this.everyProbe) kept.add(fact);
      else if (group) group.push(fact);
      else if (
        matters ||
        !/^(?:device-message|in-service|frame)/.test(fact.kind) ||
        passing++ < MAX_IN_PASSING
      )
        groups.set(key, [fact]);
    }
    const refuse = (what: string) =>
      new InputError(`one boot has more than the limit of ${what}`, {
        file: this.file,
        place: `line ${line}`,
      });
    if (devices.size > MAX_DEVICES) throw refuse(`${MAX_DEVICES} devices`);
    if (kept.size > MAX_PROBE_LINES) throw refuse(`${MAX_PROBE_LINES} lines about probes`);
    for (const group of groups.values()) {
      const last = group[0]?.kind === "device-message" ? LAST_MESSAGES : LAST_OF_A_KIND;
      for (const fact of [...group.slice(0, 1), ...group.slice(-last)]) kept.add(fact);
    }
    this.facts = this.facts.filter((fact) => kept.has(fact));
    if (this.facts.length > 2 * MAX_PROBE_LINES) throw refuse(`${2 * MAX_PROBE_LINES} different lines`);
    this.limit = this.facts.length + Math.max(KEPT_WHOLE, this.facts.length >> 2);
  }
}

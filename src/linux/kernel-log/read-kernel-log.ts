import { Boots, bannerOf, type Message } from "./boots.js";
import { intactPart, withoutChoppedWord } from "./chopped.js";
import { DeferredList, PROMPT } from "./deferred-list.js";
import { parseDeviceLine } from "./device-lines.js";
import type { Fact, Located, Statement } from "./facts.js";
import { hasDeferralCode, parseForm } from "./forms.js";
import { looksLikeDevice } from "./names.js";
import { Order } from "./order.js";
import { ProbeResults } from "./probe-outcome.js";
import { hasKeyword, mayBeFragment, parted, rejoined } from "./rejoin.js";
import type { Report } from "./unwrap/damage.js";
import type { Entry } from "./unwrap/page.js";
import { unwrap } from "./unwrap/unwrap.js";

const LIKE_PROSE = new Set<Statement["kind"]>([
  "sound-card",
  "regulator-supplied",
  "regulator-unused",
  "frame",
]);
const MAX_DOUBTFUL = 16;
const ASKS_FOR_LOG = /\b(?:dmesg|journalctl|logread|kmsg|kern\.log|log\/messages)\b/;

/**
 * Reads a kernel log, `devices_deferred`, or a paste that holds both, and yields what it says about probing,
 * oldest first. It yields nothing at all for text that has no kernel lines.
 */
export function* readKernelLog(chunks: Iterable<string>, report: Report = () => {}): Generator<Fact> {
  const facts: Fact[] = [];
  const reader = new KernelLogReader((fact) => facts.push(fact), report);
  for (const entries of unwrap(chunks, report)) {
    for (const entry of entries) reader.read(entry);
    yield* facts.splice(0);
  }
  reader.end();
  yield* facts;
}

/** The same, from unwrapped lines. A message is held back until the next line shows that it is whole. */
export class KernelLogReader {
  private readonly order: Order;
  private readonly list: DeferredList;
  private readonly boots = new Boots(
    (first) => this.begin(first),
    (message) => this.state(message),
  );
  private results = new ProbeResults();
  /** Lines that may be a driver's, prose or a boot loader's, kept until something shows which. */
  private doubtful: Fact[] = [];
  private held: Entry | undefined;
  private heldHasKeyword = false;
  private followsBlank = false;

  constructor(
    private readonly emit: (fact: Fact) => void,
    private readonly report: Report,
  ) {
    this.order = new Order((entry) => this.sort(entry), report);
    this.list = new DeferredList((fact) => {
      this.boots.prompt(false);
      emit(fact);
    });
  }

  read(entry: Entry): void {
    const { held, followsBlank } = this;
    this.followsBlank = entry.text === "" || entry.text === "\t";
    if (this.followsBlank) return;
    const isKeyed = hasKeyword(entry.text);
    const mayGoOn = held && entry.stamp === "none" && (isKeyed || this.heldHasKeyword || mayBeFragment(held));
    const joined = mayGoOn && rejoined(held, entry, !followsBlank);
    if (joined) {
      held.text = joined;
      held.width = entry.width;
      held.end = entry.end;
    } else {
      this.release();
      this.held = entry;
    }
    this.heldHasKeyword = joined ? hasKeyword(joined) : isKeyed;
  }

  /** Passes on all that is held. `asksForLog`: what comes next is the running kernel's `dmesg`. */
  end(asksForLog = false): void {
    this.release();
    this.order.flush();
    this.boots.prompt(false);
    this.list.end();
    this.boots.prompt(asksForLog);
  }

  private release(): void {
    const entry = this.held;
    this.held = undefined;
    if (!entry) return;
    if (entry.end === "chopped") entry.text = withoutChoppedWord(entry.text);
    else if (this.heldHasKeyword) this.mend(entry);
    if (isPrompt(entry)) {
      this.order.flush();
      this.boots.prompt(ASKS_FOR_LOG.test(entry.text));
      this.sort(entry);
    } else if (!this.heldHasKeyword || entry.text.includes("\t")) this.order.add(entry);
    else
      for (const text of parted(entry.text)) this.order.add(text === entry.text ? entry : { ...entry, text });
  }

  private mend(entry: Entry): void {
    const intact = intactPart(entry.text);
    if (intact === undefined) return;
    entry.text = intact;
    const text = "a message is cut short here, so a name or a reason is lost; give the whole line";
    this.report({ kind: "chopped", line: entry.line, text });
  }

  private sort(entry: Entry): void {
    if (this.list.take(entry)) return;
    const statement = parseForm(entry.text) ?? parseDeviceLine(entry.text);
    this.boots.add({ entry, statement, isKernels: isKernels(entry, statement) });
  }

  private begin(first: Entry): void {
    const earlier = bannerOf(first) ? [] : this.doubtful;
    this.doubtful = [];
    this.results = new ProbeResults();
    this.emit(located({ kind: "boot", number: this.boots.count }, earlier[0] ?? first));
    for (const fact of earlier) this.emit(fact);
  }

  private state({ entry, statement, isKernels }: Message): void {
    if (!statement) return;
    const fact = located(statement, entry);
    if (!isKernels && this.boots.isBetween) {
      if (this.boots.count === 0) this.doubtful = [...this.doubtful.slice(1 - MAX_DOUBTFUL), fact];
      return;
    }
    this.results.note(fact);
    const outcome = fact.kind === "probe-returned" && this.results.outcome(fact);
    this.emit(outcome && outcome !== fact.outcome ? { ...fact, outcome } : fact);
  }
}

const isPrompt = ({ stamp, text }: Entry): boolean =>
  stamp !== "kernel" && (text.includes("#") || text.includes("$")) && PROMPT.test(text) && !hasMessage(text);

/** A kernel may print ` #0: card` or `CPU #1`, and a mail may quote one of its messages behind a `#`. */
const hasMessage = (text: string): boolean => text.includes(": ") && parseForm(text) !== undefined;

/** In place, since copying objects of so many shapes would take most of the reader's time. */
function located(statement: Statement, { line, time, text }: Located): Fact {
  const fact = statement as Statement & { -readonly [Key in keyof Located]: Located[Key] };
  fact.line = line;
  fact.time = time;
  fact.text = text;
  return fact;
}

/** Prose can look like `WHO DEV: text`, so that alone does not make a file a kernel log. */
function isKernels({ stamp, text }: Entry, statement: Statement | undefined): boolean {
  if (stamp === "kernel" || text.startsWith("Booting Linux on physical CPU")) return true;
  if (statement?.kind !== "device-message") return statement !== undefined && !LIKE_PROSE.has(statement.kind);
  return looksLikeDevice(statement.device) || hasDeferralCode(statement.message);
}

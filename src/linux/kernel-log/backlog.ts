import { intactPart } from "./chopped.js";
import { parseDeviceLine } from "./device-lines.js";
import type { Fact, Located, Statement } from "./facts.js";
import { mayGive, parseForm } from "./forms.js";
import { hasKeyword, parted } from "./rejoin.js";
import type { Damage } from "./unwrap/damage.js";
import type { Entry } from "./unwrap/page.js";

export interface LogSink {
  fact(fact: Fact): void;
  damage(damage: Damage): void;
  /** Asked when another boot begins. Without it, every boot's facts are given. */
  needs?(boot: number, mayBeStuck: () => boolean): boolean;
}

/** More than a boot prints, even with `initcall_debug`. */
const MAX_WAITING = 10_000;
/** A boot that reaches init with no fact of these kinds has no stuck device. */
export const TROUBLE: ReadonlySet<Fact["kind"]> = new Set(["pending", "listed", "gave-up", "root-missing"]);

const mayBeTrouble = mayGive(TROUBLE);

export const statementOf = (text: string): Statement | undefined => parseForm(text) ?? parseDeviceLine(text);

/** The messages of a line, of which several may have run together, less what its words show to be cut off. */
export function messagesIn(entry: Entry, sink: LogSink): readonly string[] {
  if (!hasKeyword(entry.text)) return [entry.text];
  const intact = intactPart(entry.text);
  if (intact !== undefined) {
    const text = "a message is cut short here, so a name or a reason is lost; give the whole line";
    sink.damage({ kind: "chopped", line: entry.line, text });
  }
  const text = intact ?? entry.text;
  return text.includes("\t") ? [text] : parted(text);
}

/**
 * A boot's messages wait here until the boot is known to be wanted. Matching them against the rules takes
 * most of the time, and the longest logs are of a board that was rebooted again and again.
 */
export class Backlog {
  private waiting: Entry[] = [];
  private boot = 0;
  private isWhole = true;

  constructor(private readonly sink: LogSink) {}

  begin(boot: number, first: Located, lastReachedInit: boolean): void {
    const mayBeStuck = () =>
      !this.isWhole || !lastReachedInit || this.waiting.some(({ text }) => mayBeTrouble(text));
    if (this.sink.needs?.(this.boot, mayBeStuck) === false) this.waiting = [];
    this.drain();
    [this.boot, this.isWhole] = [boot, true];
    this.sink.fact(located({ kind: "boot", number: boot }, first, first.text));
  }

  add(entry: Entry): void {
    if (!this.isWhole) this.match(entry);
    else if (this.waiting.push(entry) >= MAX_WAITING) this.drain();
  }

  drain(): void {
    this.isWhole = false;
    for (const entry of this.waiting.splice(0)) this.match(entry);
  }

  private match(entry: Entry): void {
    for (const text of messagesIn(entry, this.sink)) {
      const statement = statementOf(text);
      if (statement) this.sink.fact(located(statement, entry, text));
    }
  }
}

/** In place, since copying objects of so many shapes would take most of the reader's time. */
function located(statement: Statement, { line, time }: Located, text: string): Fact {
  const fact = statement as Statement & { -readonly [Key in keyof Located]: Located[Key] };
  fact.line = line;
  fact.time = time;
  fact.text = text;
  return fact;
}

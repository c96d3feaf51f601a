import { bannerOf } from "./boots.js";
import type { Fact } from "./facts.js";
import { BUSES, isBus, looksLikeDevice, looksLikeProse } from "./names.js";
import { NO_REASON, parseReason } from "./reason.js";
import type { Entry } from "./unwrap/page.js";

/** A bare number is a line's, not a device's. */
const NAME = String.raw`(?!\d+(?!\S))\w[\w,.:@+-]*`;
const ROW = new RegExp(String.raw`^(${NAME})(\s+)([\w,.+-]+(?: [\w,.+-]+){0,2}:(?: .*)?)$`);
const BARE_NAME = new RegExp(String.raw`^(?![A-Z][a-z]*$)(${NAME})(?<![,.:])(\t?)$`);
const CORE_REASON = new RegExp(`^(?:${BUSES}): (?:probe deferral - )?(?:wait for )?supplier `);
/** A reason without a newline runs into the next row. */
const NEXT_ROW =
  /(?:[0-9a-f]{6,8}\.[a-z][\w,.:@+-]*|\d+-[0-9a-f]{4}|(?<= )(?!\S*(?:[0-9a-f]{6}\.[a-z]|\d-[0-9a-f]{4}))\S+)\t/;
const COMMAND = /\bcat +\S*devices_deferred\W*$/;
export const PROMPT = /^(?:\S*|\S+ \S*|\[[^\]]*\])[#$](?: |$)/;
export const ELISION = /^[[(<]?(?:\.\.\.|…|snip)/;
const MAY_START_LIST =
  /^(?:\S+(?:\t| {2}|$| [\w-]+: (?:supplier|wait|probe deferral))|[^\s:.]*[:.]\S+ |\d+-)/;
const MAX_UNSURE_ROWS = 1000;
const MAX_ROWS_BEFORE = 64;
/** More of the console's own lines in a row than this are a log, and no longer cut into the list. */
const MAX_CUTTING_IN = 8;

/** Trusted Firmware and OP-TEE mark their lines. Others among them may have a tab. */
const isFirmwares = ({ text }: Entry): boolean =>
  /^(?:(?:NOTICE|INFO|VERBOSE): {2}|[DEFIM]\/T[AC]:)/.test(text);

/** The two spaces that `initcall_debug` puts after `calling` look like a column. */
const mayStartList = (text: string): boolean =>
  !text.startsWith("calling  ") && (MAY_START_LIST.test(text) || text.includes("devices_deferred"));

/**
 * Finds the rows of `devices_deferred`, as a file of its own or within a paste. A row that has lost its
 * tab may be a bare word, which counts only next to other rows or after the command that prints them. One that
 * could be prose must have rows, the command or a prompt on both sides.
 */
export class DeferredList {
  private inList = false;
  private unsure: Fact[] = [];
  /** The command, or the file's first row, while nothing suggests that rows were left out. */
  private whole: Entry | undefined;
  private rows: Fact[] = [];
  private atStart = true;
  /** The lines just before, which may turn out to be rows that have a single space for their tab. */
  private before: Entry[] = [];

  private cuttingIn = 0;
  /** Whether more than their shape says that the rows are rows: a tab, the command, or a reason of the core's. */
  private isSure = false;
  /** Rows that are not sure, and are firmware's chatter if the kernel speaks after them. */
  private doubtful: Fact[] = [];

  constructor(private readonly emit: (fact: Fact) => void) {}

  /** Whether the entry was a part of the list. */
  take(entry: Entry): boolean {
    const isTaken = this.takeEntry(entry);
    if (isTaken || entry.stamp !== "none" || this.before.length === MAX_ROWS_BEFORE) this.before.length = 0;
    else this.before.push(entry);
    return isTaken;
  }

  private takeEntry(entry: Entry): boolean {
    const wasAtStart = this.atStart;
    this.atStart = false;
    if (entry.stamp === "kernel" || entry.stamp === "program") {
      if (this.inList && this.isCommanded && !bannerOf(entry) && ++this.cuttingIn <= MAX_CUTTING_IN)
        return false;
      this.interrupt();
      if (entry.stamp === "kernel" && this.doubtful.length > 0) this.doubtful = [];
      return false;
    }
    this.cuttingIn = 0;
    if (wasAtStart) this.whole = entry;
    else if (!this.inList && !mayStartList(entry.text)) return this.interrupt();
    if (this.takeRow(entry.line, entry.text)) return true;
    if (ELISION.test(entry.text)) {
      this.whole = undefined;
      return false;
    }
    if (entry.text.startsWith("```") && this.rows.length === 0 && this.inList) return true;
    if (this.inList && (PROMPT.test(entry.text) || entry.text.startsWith("```")))
      this.rows.push(...this.unsure);
    const commanded = this.isCommanded && this.whole !== entry;
    this.close(commanded && (this.rows.length > 0 || PROMPT.test(entry.text)));
    this.inList = this.isSure = entry.text.includes("devices_deferred");
    if (COMMAND.test(entry.text)) this.whole = entry;
    return this.inList;
  }

  end(): void {
    const onlyNames = this.whole !== undefined && this.unsure.some(({ text }) => looksLikeDevice(text));
    if (onlyNames) this.rows.push(...this.unsure);
    this.isSure = true;
    this.close(this.rows.length > 0);
    for (const row of this.doubtful.splice(0)) this.emit(row);
  }

  private get isCommanded(): boolean {
    return this.whole !== undefined && COMMAND.test(this.whole.text);
  }

  private interrupt(): false {
    if (this.inList || this.whole || this.unsure.length > 0) this.close(false);
    return false;
  }

  private takeRow(line: number, text: string): boolean {
    const row = (device: string, reason = NO_REASON): Fact => {
      return {
        kind: "listed",
        device,
        reason,
        line,
        time: undefined,
        text: `${device} ${reason.text}`.trim(),
      };
    };
    const [, name, tab] = BARE_NAME.exec(text) ?? [];
    if (name !== undefined) {
      this.isSure ||= tab !== "";
      const mayEndList = this.rows.length > 0 && looksLikeProse(name);
      if (tab || (this.inList && !mayEndList)) return this.accept(row(name));
      return this.unsure.length < MAX_UNSURE_ROWS && this.unsure.push(row(name)) > 0;
    }
    const [, device, gap, column] = ROW.exec(text) ?? [];
    if (device === undefined || column === undefined || !this.isRow(device, gap ?? "", column)) return false;
    this.isSure ||= (gap !== " " && !this.before.some(isFirmwares)) || CORE_REASON.test(column);
    const next = column.includes("\t") ? NEXT_ROW.exec(column) : null;
    this.accept(row(device, parseReason(column.slice(0, next?.index))));
    if (next) this.takeRow(line, column.slice(next.index));
    const earlier = gap === " " ? this.before.pop() : undefined;
    if (earlier?.text.includes(": ")) this.takeRow(earlier.line, earlier.text);
    return true;
  }

  /** `DEV WHO: text` and a log's `WHO DEV: text` differ only in which word is the device. */
  private isRow(first: string, gap: string, column: string): boolean {
    if (first.endsWith(":")) return false;
    if (CORE_REASON.test(column)) return true;
    const second = column.slice(0, column.indexOf(":"));
    if (isBus(first) || looksLikeDevice(second) || /^[A-Z][a-z]*$/.test(first)) return false;
    if (gap === " ")
      return (
        !second.includes(" ") &&
        (this.inList || looksLikeDevice(first)) &&
        !/: (?:deferred )?probe /.test(column)
      );
    if (this.inList || this.whole !== undefined || looksLikeDevice(first)) return true;
    return gap === "\t" ? /^[a-z]\S*$/.test(second) : /^[a-z]\S*[-_]\S*$/.test(second);
  }

  private accept(row: Fact): true {
    const first = this.inList ? 0 : this.unsure.findIndex(({ text }) => !looksLikeProse(text));
    this.rows.push(...(first < 0 ? [] : this.unsure.slice(first)), row);
    this.unsure = [];
    this.inList = true;
    if (this.rows.length > MAX_UNSURE_ROWS) this.flush();
    return true;
  }

  private flush(): void {
    if (this.isSure || this.doubtful.length > MAX_UNSURE_ROWS) for (const row of this.rows) this.emit(row);
    else this.doubtful.push(...this.rows);
    this.rows = [];
  }

  private close(isWhole: boolean): void {
    if (isWhole && this.whole) {
      this.emit({ kind: "deferred-list", line: this.whole.line, time: undefined, text: this.whole.text });
    }
    this.flush();
    this.unsure = [];
    this.whole = undefined;
    this.inList = this.isSure = false;
  }
}

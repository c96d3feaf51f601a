import { intactPart } from "../chopped.js";
import { parseForm } from "../forms.js";
import { anchorOf, startsLine } from "./anchors.js";
import type { Report } from "./damage.js";
import { type Entry, joiner, type Layer, type Page, pieceOf } from "./page.js";

const BORDER = / [|│┃║]$|\$$|\\{1,2}$/;
const NEXT_PANE = /(?<=\S {0,400})│.*/;

/** Takes off what ends most lines: a table's border, `cat -A`'s dollar, or the next pane of a split screen. */
export function borders(): Layer {
  let isOn = false;
  return (start) => {
    const page = start.text.includes("│") ? start.rewritten((text) => text.replace(NEXT_PANE, "")) : start;
    const sample = page.lines.slice(0, 32).filter(({ text }) => text !== "");
    const ended = sample.filter(({ text }) => BORDER.test(text.slice(-3)));
    isOn ||= ended.length > Math.max(1, 0.8 * sample.length) && ended.some(({ text }) => anchorOf(text));
    return isOn ? page.rewritten((text) => text.replace(BORDER, "")) : page;
  };
}

const PADDING = " ".repeat(16);
const LEAST_ROW = 59;
const PADDED = /^(.*?\S)( {16,})(?=\S)/;

/** A copy from a terminal may have spaces up to the window's edge where a line was wrapped. */
export const padding = (): Layer => (page) =>
  page.replaced((entry) => {
    let rest = entry.text;
    if (entry.width < 90 || !rest.includes(PADDING)) return undefined;
    const pieces: Entry[] = [];
    // The first row began with the prefix that has been taken off.
    for (let from = Math.max(0, LEAST_ROW - (entry.width - rest.length)); ; from = LEAST_ROW) {
      const [, row, gap] = PADDED.exec(rest.slice(from)) ?? [];
      if (row === undefined || gap === undefined) break;
      pieces.push({ ...pieceOf(entry, rest.slice(0, from) + row), end: "torn" });
      rest = rest.slice(from + row.length + gap.length);
    }
    return pieces.length > 0 ? [...pieces, pieceOf(entry, rest)] : undefined;
  });

const [NARROWEST, WIDEST] = [40, 400];
/** How `less -S`, `nano` and `journalctl` show that a line goes on. */
const MARK = /(?:>|\$|…|\.\.\.|→)$/;
const MESSAGE = /^\s*(?:[^\s:]+ )?[^\s:]+: \S/;
const MAX_JOINED_LENGTH = 1 << 14;

type Measure = (entry: Entry) => number;
const MEASURES: readonly Measure[] = [({ width }) => width, ({ text }) => text.length];

interface Edge {
  readonly column: number;
  readonly measure: Measure;
  /** What became of longer lines. */
  readonly lines: "wrapped" | "chopped" | "marked";
}

/** Lines of one form are often of one length by themselves, so only lines that end differently count. */
const kindsOf = (texts: readonly string[]) =>
  new Set(texts.map((text) => (/ supplier /.test(text) ? "" : text.slice(-16).replace(/[\da-f]/g, "")))).size;

/** How much of a message a text gives: nothing, the message, or that with the supplier that it names. */
function meaningOf(text: string): number {
  const statement = parseForm(text.replace(/^\[.*?\] /, ""));
  if (!statement) return 0;
  const isVague =
    "reason" in statement && (statement.reason.kind === "driver" || /pending: \S+ \S+: supplier/.test(text));
  return isVague ? 1 : 2;
}

/** Some messages end in what looks like a pager's mark. */
const ENDS_LIKE_THAT = /<[^>]*>$|(?:ing|[ ,]|Waiting for root device \S+)\.\.\.$/;

/** What became of the lines that were longer than these, each given with the line after it. */
function fateOf(
  pairs: readonly (readonly [full: string, next: string])[],
  isPeak: boolean,
): Edge["lines"] | undefined {
  const texts = pairs.map(([text]) => text);
  const marked = texts.filter((text) => MARK.test(text) && !ENDS_LIKE_THAT.test(text));
  if (marked.length > 0.7 * texts.length && marked.some((text) => startsLine(text) || MESSAGE.test(text)))
    return "marked";
  const kinds = isPeak ? kindsOf(texts) : 0;
  const isFresh = (next: string) => next === "" || startsLine(next) || MESSAGE.test(next);
  const gain = (text: string, next: string) => meaningOf(text + next) - meaningOf(`${text} ${next}`);
  const goingOn = pairs.filter(
    ([text, next]) => !isFresh(next) || (next !== "" && !startsLine(next) && gain(text, next) > 0),
  );
  if (goingOn.length <= 0.6 * pairs.length)
    return kinds >= 8 ||
      pairs.some(
        ([text, next]) => text.includes("pending: ") && (next === "" || startsLine(next)) && intactPart(text),
      )
      ? "chopped"
      : undefined;
  // A mail program wraps between words, and may by chance end several lines at the same column.
  const gains = goingOn.map(([text, next]) => gain(text, next));
  return gains.every((each) => each >= 0) &&
    (kinds >= 4 || (isPeak && pairs.length > 1 && gains.some(Boolean)))
    ? "wrapped"
    : undefined;
}

/** The column at which many lines end, and beyond which hardly any goes. */
function edgeOf({ lines }: Page, measure: Measure): Edge | undefined {
  const counts = new Uint32Array(WIDEST + 2);
  for (const entry of lines) {
    const length = Math.min(measure(entry), WIDEST + 1);
    counts[length] = (counts[length] ?? 0) + 1;
  }
  let longer = counts[WIDEST + 1] ?? 0;
  for (let column = WIDEST; column >= NARROWEST && longer < lines.length / 16 + 4; column--) {
    const count = counts[column] ?? 0;
    const shorter = (counts[column - 2] ?? 0) + (counts[column - 3] ?? 0) + (counts[column - 4] ?? 0);
    const isEdge = count > 0 && (longer === 0 || (count > 8 * longer && count > shorter));
    longer += count;
    if (!isEdge) continue;
    const pairs: [string, string][] = [];
    for (const [i, entry] of lines.entries()) {
      // base64 has a width of its own, and padding is no text.
      if (
        measure(entry) === column &&
        entry.stamp === "none" &&
        /[ |]/.test(entry.text) &&
        !entry.text.endsWith("  ")
      )
        pairs.push([entry.text, lines[i + 1]?.text ?? ""]);
    }
    const fate = fateOf(pairs, pairs.length > shorter);
    if (fate && (fate !== "marked" || column >= 60)) return { column, measure, lines: fate };
  }
  return undefined;
}

/** Learns a screen's width, and joins the lines that it wrapped or marks those that it chopped. */
export function edges(report: Report): Layer {
  const join = joiner();
  let edge: Edge | undefined;
  return (page) => {
    const hasPrefixes = page.lines.some(({ width, text }) => width !== text.length);
    for (const measure of MEASURES.slice(0, hasPrefixes ? 2 : 1)) edge ??= edgeOf(page, measure);
    if (!edge) return page;
    const { column, measure, lines } = edge;
    if (lines === "wrapped") {
      let isFull: boolean | undefined;
      return join(page, (open, next) => {
        const goesOn =
          (isFull ?? measure(open) === column) && next.stamp === "none" && !startsLine(next.text);
        isFull = measure(next) === column;
        if (!goesOn || open.text.length > MAX_JOINED_LENGTH || /^[\w+/]+$/.test(open.text)) return false;
        open.text += next.text;
        open.width = next.width;
        return true;
      });
    }
    for (const entry of page.lines) {
      if (
        measure(entry) !== column ||
        entry.end === "chopped" ||
        (lines === "marked" && !MARK.test(entry.text))
      )
        continue;
      if (lines === "marked") entry.text = entry.text.replace(MARK, "");
      entry.end = "chopped";
      const text = `lines are chopped at column ${column}, so names and reasons are lost; save the log to a file, not from a pager`;
      report({ kind: "chopped", line: entry.line, text });
    }
    return page;
  };
}

import { cutIns } from "./cut-ins.js";
import type { Report } from "./damage.js";
import { addresses, base64, flowed, quotedPrintable } from "./mail.js";
import { html, markdown } from "./markup.js";
import { oneLine } from "./one-line.js";
import type { Entry, Layer, Page } from "./page.js";
import { pagesOf } from "./pages.js";
import { prefixes } from "./prefixes.js";
import { continued, records } from "./records.js";
import { borders, edges, padding } from "./screen.js";
import { Stamps } from "./stamps.js";
import { suffixes } from "./suffixes.js";

/** Several times the longest record that `printk` or the journal writes. */
const MAX_LINE_LENGTH = 16_384;
/** Wrappers nest in any order, as a CI's log does in a quoted mail. */
const MAX_ROUNDS = 4;

/** From the outside in, as they most often come. */
const round = (report: Report): Layer[] => [
  base64(),
  quotedPrintable(),
  flowed(),
  html(),
  markdown(),
  addresses(),
  continued(),
  records(),
  // One logger often keeps the records of another, which must not be taken for a prefix.
  records(),
  oneLine(report),
  prefixes(),
  suffixes(),
  borders(),
  edges(report),
];

/**
 * Undoes what happened to a console's text on its way here, and gives its lines, a batch at a time. Nothing
 * here asks whether they are a log, a list or a bundle. `see` is shown each page as it came.
 */
export function* unwrap(
  chunks: Iterable<string>,
  report: Report,
  see?: (page: Page) => void,
): Generator<Entry[]> {
  const rounds = [round(report)];
  const onScreen = [padding(), cutIns()];
  const stamps = new Stamps();
  for (let page of pagesOf(chunks)) {
    see?.(page);
    for (const layers of rounds) {
      const before = page;
      for (const layer of layers) page = layer(page);
      if (page !== before && layers === rounds.at(-1) && rounds.length < MAX_ROUNDS)
        rounds.push(round(report));
    }
    for (const entry of page.lines) if (entry.text.length > MAX_LINE_LENGTH) shorten(entry, report);
    for (const layer of onScreen) page = layer(page);
    yield stamps.read(page.lines, page.isLast);
  }
}

function shorten(entry: Entry, report: Report): void {
  entry.text = entry.text.slice(0, MAX_LINE_LENGTH);
  entry.end = "chopped";
  report({
    kind: "long-line",
    line: entry.line,
    text: "only the first 16,384 characters of this long line are read",
  });
}

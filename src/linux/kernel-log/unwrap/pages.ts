import { cleaned, entryOf, Page } from "./page.js";

/** With the next chunk it stays below the size at which V8 gives a string memory of its own, which is slow. */
const PAGE_LENGTH = 1 << 15;
/** A whole log may be on one line, and is then parted by a later layer. */
const MAX_HELD_LENGTH = 1 << 22;
/** Where a line that is longer still may be cut: before a record of JSON, or before a kernel's stamp. */
const PARTING = /\{"|\[ *\d+\.\d{6}\]/g;

/** Where the first line ending at or after `from` is over. One at the very end may be half of a CRLF. */
function endOfLine(text: string, from: number): number {
  const ending = /[\r\n]+/g;
  ending.lastIndex = from;
  return ending.test(text) && ending.lastIndex < text.length ? ending.lastIndex : -1;
}

/**
 * Cuts text into pages of numbered lines, at places that do not depend on how it came in chunks. Of an
 * endless line only the start is kept, so memory stays flat whatever comes.
 */
export function* pagesOf(chunks: Iterable<string>): Generator<Page> {
  let held = "";
  let line = 1;
  /** How much must be held before it is worth looking for a page's end again. */
  let wanted = 1.5 * PAGE_LENGTH;
  let isSkipping = false;

  function take(end: number, isLast: boolean): Page {
    const text = cleaned(held.slice(0, end));
    held = held.slice(end);
    const texts = text.split("\n");
    const first = line;
    line += texts.length - 1;
    if (texts.at(-1) === "") texts.pop();
    return new Page(
      texts.map((each, i) => entryOf(each, first + i)),
      isLast,
      text,
    );
  }

  for (let chunk of chunks) {
    if (isSkipping) {
      const end = chunk.search(/[\r\n]/);
      if (end < 0) continue;
      chunk = chunk.slice(end);
      isSkipping = false;
    }
    // Serial ports send long runs of NULs, which must not crowd out the line that follows them.
    held += chunk.includes("\0") ? chunk.replace(/\0+/g, "") : chunk;
    while (held.length >= wanted) {
      let end = endOfLine(held, PAGE_LENGTH);
      if (end < 0 && held.length < MAX_HELD_LENGTH) {
        wanted = Math.min(2 * held.length, MAX_HELD_LENGTH);
        break;
      }
      if (end < 0) {
        PARTING.lastIndex = MAX_HELD_LENGTH / 2;
        end = PARTING.exec(held)?.index ?? held.length;
        isSkipping = end === held.length && !/[\r\n]$/.test(held);
      }
      wanted = 1.5 * PAGE_LENGTH;
      yield take(end, false);
    }
  }
  yield take(held.length, true);
}

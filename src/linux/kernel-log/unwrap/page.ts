/**
 * A line, or a piece of one, which each layer of unwrapping changes in place. It is no object literal, since V8
 * would see a boot's first lines being kept, and then make all the millions that follow in its old space.
 */
export class Entry {
  /** Microseconds by the kernel's clock. */
  time: number | undefined = undefined;
  /**
   * `kernel`: a wrapper shows that the kernel wrote it. `program`: one shows that it did not. `other`: a stamp
   * that anything may carry. With `none` it may be the rest of a wrapped line.
   */
  stamp: "kernel" | "program" | "other" | "none" = "none";
  /** The length of the last line that it took up, prefixes included. */
  width: number;
  /** `torn`: the next line may go on in the middle of a word. `chopped`: the rest is lost. */
  end: "whole" | "torn" | "chopped" = "whole";

  constructor(
    public text: string,
    /** Where it starts in the file, from 1. */
    readonly line: number,
    /** The line as it came, where a wall clock's stamp may still be found. */
    readonly raw: string,
  ) {
    this.width = text.length;
  }
}

export const entryOf = (text: string, line: number, raw = text): Entry => new Entry(text, line, raw);

/** A new line out of an old one, from the same place in the file. */
export const pieceOf = ({ line, raw }: Entry, text: string): Entry => entryOf(text, line, raw);

/** Some hundreds of lines: enough to learn their wrapping from, and few enough to keep memory flat. */
export class Page {
  constructor(
    readonly lines: Entry[],
    readonly isLast: boolean,
    private joined?: string,
  ) {}

  get text(): string {
    this.joined ??= this.lines.map(({ text }) => text).join("\n");
    return this.joined;
  }

  /** Whether a sticky pattern fits at some `start`. Looking for that first is many times faster. */
  has(start: string, pattern: RegExp): boolean {
    const { text } = this;
    for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1)) {
      pattern.lastIndex = at;
      if (pattern.test(text)) return true;
    }
    return false;
  }

  with(lines: Entry[]): Page {
    return new Page(lines, this.isLast);
  }

  /** The page with some lines replaced by their pieces, or this very page if `change` gives none. */
  replaced(change: (entry: Entry) => readonly Entry[] | undefined): Page {
    let lines: Entry[] | undefined;
    for (let i = 0; i < this.lines.length; i++) {
      const entry = this.lines[i] as Entry;
      const pieces = entry.stamp === "none" ? change(entry) : undefined;
      if (pieces) lines ??= this.lines.slice(0, i);
      if (lines) for (const piece of pieces ?? [entry]) lines.push(piece);
    }
    return lines ? this.with(lines) : this;
  }

  /** The page with each line's text changed, and cut where the change put line breaks. */
  rewritten(change: (text: string) => string): Page {
    return this.replaced((entry) => {
      const text = change(entry.text);
      return text === entry.text
        ? undefined
        : linesOf(text.replace(/\r?\n$/, "")).map((piece) => pieceOf(entry, piece));
    });
  }
}

/** Undoes one kind of wrapping. It gives back the very same page where it found none. */
export type Layer = (page: Page) => Page;

/** A layer that joins lines. `join` adds `next` to `open` and says so, or leaves both alone. */
export function joiner(): (page: Page, join: (open: Entry, next: Entry) => boolean) => Page {
  let open: Entry | undefined;
  return (page, join) => {
    const lines = open ? [open] : [];
    for (const next of page.lines) {
      const last = lines.at(-1);
      if (!last || !join(last, next)) lines.push(next);
    }
    open = page.isLast ? undefined : lines.pop();
    return page.with(lines);
  };
}

/** A terminal's control sequences, also as an editor or syslog spells them out, and what a serial line adds. */
const NOISE =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being removed
  /(?:\x1b|\^\[|#033|␛|\\x1[bB]|<ESC>)(?:\[[0-9;:?!>]{0,32}[A-Za-z@]|\([AB0])|\x1b(?:[\]_P][^\x07\x1b\n]{0,512}(?:\x07|\x1b\\)|[78=>cM])|(?:\^M|#015|␍|<CR>)+(?:<LF>|[␊␤])?(?=\$?$)|[␊␤]$|[\0-\x07\x0c\x0e-\x1b\u200b\ufeff]/gm;
/** Looking for one character is many times faster than running the expression. */
const NOISE_STARTS = [
  ..."\x1b␛␍␊␤\0\x07\x08\x0c\x0f\x11\x13\x1a\u200b\ufeff",
  ...["^[", "^M", "^I", "#033", "#015", "#011"],
  "\\x1",
  "<ESC>",
  "<CR>",
];

/** What a word processor or a web page puts in place of plain characters. */
const TYPESET = Object.entries({
  "\xa0": " ",
  "\u2011": "-",
  "\u2013": "-",
  "\u2212": "-",
  "\u2019": "'",
  "\u2028": "\n",
});

/** A backspace takes back the character before it, as when a typing mistake is mended. */
function withoutBackspaces(text: string): string {
  const kept: string[] = [];
  for (const character of text) {
    if (character !== "\b") kept.push(character);
    else if (kept.at(-1) !== "\n") kept.pop();
  }
  return kept.join("");
}

/** Text without colour codes and line noise, and with `\n` for every line ending. */
export function cleaned(text: string): string {
  let clean = text.includes("\r") ? text.replace(/\r{1,8}\n|\n\r(?!\n)|\r/g, "\n") : text;
  if (NOISE_STARTS.some((start) => clean.includes(start))) {
    clean = clean.replace(NOISE, "").replace(/\^I|#011/g, "\t");
    if (clean.includes("\b")) clean = withoutBackspaces(clean);
  }
  return TYPESET.reduce((plain, [from, to]) => plain.replaceAll(from, to), clean);
}

export const linesOf = (text: string): string[] => cleaned(text).split("\n");

/** Several times the longest record that `printk` or the journal writes. */
export const MAX_LINE_LENGTH = 16_384;

/** Colour codes, also as an editor or syslog spells them out, and what a serial line adds. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being removed
const NOISE = /(?:\x1b|\^\[|#033|␛)\[[0-9;?]{0,32}[A-Za-z]|\^M$|[\0\x07\x08\x1b\u200b\ufeff]+/gm;
/** Looking for one character is many times faster than running the expression. */
const NOISE_STARTS = [..."\x1b^␛\0\x07\x08\u200b\ufeff", "#033"];

function linesOf(text: string): string[] {
  const isNoisy = NOISE_STARTS.some((character) => text.includes(character));
  const clean = (isNoisy ? text.replace(NOISE, "") : text).replaceAll("\xa0", " ");
  return (clean.includes("\r") ? clean.replace(/\r\r?\n|\n\r(?!\n)|\r/g, "\n") : clean).split("\n");
}

/**
 * Cuts text into lines, a batch for each chunk, without colour codes and line noise. Of a line that
 * is longer than the limit only the start is kept, so memory stays flat whatever comes.
 */
export function* lineBatches(chunks: Iterable<string>): Generator<string[]> {
  let rest = "";
  for (const chunk of chunks) {
    const end = endOfLastLine(chunk);
    // JSON may be all on one line, and is then cut between its records.
    const record =
      end === 0 && rest.length + chunk.length > MAX_LINE_LENGTH ? chunk.lastIndexOf('},{"') + 1 : 0;
    if (record > 0) {
      yield linesOf(rest + chunk.slice(0, record));
      rest = chunk.slice(record);
      continue;
    }
    if (end === 0) {
      // Serial ports send long runs of NULs, which must not crowd out the line that follows them.
      if (rest.length < MAX_LINE_LENGTH) rest += chunk.replace(/\0+/g, "");
      continue;
    }
    const lines = linesOf(rest + chunk.slice(0, end));
    rest = chunk.slice(end);
    lines.pop();
    yield lines;
  }
  if (rest) yield linesOf(rest);
}

/** A carriage return at the very end may be half of a CRLF, and waits for the next chunk. */
function endOfLastLine(chunk: string): number {
  const feed = chunk.lastIndexOf("\n");
  if (feed >= 0) return feed + 1;
  let end = chunk.length;
  while (chunk[end - 1] === "\r") end--;
  return end === 0 ? 0 : chunk.lastIndexOf("\r", end - 1) + 1;
}

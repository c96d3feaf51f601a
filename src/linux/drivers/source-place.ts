import type { Driver } from "./driver.js";

export interface SourcePlace {
  /** Relative to the top of the source tree. */
  readonly file: string;
  readonly line: number;
}

/** Adjacent string literals, which the compiler joins. */
const LITERALS = /(?:"(?:\\.|[^"\\\n])*"\s*)+/g;
const CONVERSION = /%[-+# 0-9.*]*(?:p[A-Za-z0-9]*|[hlzt]*[a-zA-Z])/;
/** Fewer characters than this fit too many messages. */
const MIN_FIXED = 8;

/** How many of a message's characters a format spells out, or 0 if it cannot have printed it. */
function fit(format: string, message: string): number {
  const pieces = format.split(CONVERSION).map((piece) => piece.trim());
  let at = 0;
  for (const piece of pieces) {
    at = message.indexOf(piece, at);
    if (at < 0) return 0;
    at += piece.length;
  }
  return pieces.join("").length;
}

/** The formats in a file that spell out most of a message. */
function placesIn(file: string, text: string, message: string): SourcePlace[] {
  const fits = [...text.matchAll(LITERALS)].map(({ 0: literals, index }) => {
    const format = literals
      .trim()
      .slice(1, -1)
      .replace(/\\n|(?<!\\)"\s*"/g, "")
      .replace(/\\(.)/g, "$1");
    return { index, fixed: fit(format, message) };
  });
  const most = fits.reduce(
    (sofar, { fixed }) => Math.max(sofar, fixed),
    Math.max(MIN_FIXED, message.length / 4),
  );
  return fits
    .filter(({ fixed }) => fixed === most)
    .map(({ index }) => ({ file, line: text.slice(0, index).split("\n").length }));
}

/**
 * Finds the line that printed a message: in the driver's file, or else in the one file beside it that has it
 * and is no other driver. Where a file has the format several times, the first is given.
 */
export function locateMessage(
  read: (path: string) => string | undefined,
  { source }: Driver,
  message: string,
): SourcePlace | undefined {
  if (!source) return undefined;
  const [own] = placesIn(source, read(source) ?? "", message);
  if (own) return own;
  const folder = source.slice(0, source.lastIndexOf("/") + 1);
  const objects = new Set((read(`${folder}Makefile`) ?? "").match(/(?<![\w/-])[\w-]+(?=\.o\b)/g));
  const beside = [...objects].flatMap((name) => {
    const text = read(`${folder}${name}.c`) ?? "";
    return text.includes("MODULE_DEVICE_TABLE")
      ? []
      : placesIn(`${folder}${name}.c`, text, message).slice(0, 1);
  });
  return beside.length === 1 ? beside[0] : undefined;
}

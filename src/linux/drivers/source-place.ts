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

/** Finds the format in a driver's files that spells out most of a message. */
export function locateMessage(
  read: (path: string) => string | undefined,
  { source }: Driver,
  message: string,
): SourcePlace | undefined {
  const text = (source && read(source)) || "";
  let best = { fixed: MIN_FIXED - 1, at: -1 };
  for (const { 0: literals, index } of text.matchAll(LITERALS)) {
    const format = literals
      .trim()
      .slice(1, -1)
      .replace(/"\s*"|\\n/g, "")
      .replace(/\\(.)/g, "$1");
    const fixed = fit(format, message);
    if (fixed > best.fixed) best = { fixed, at: index };
  }
  return best.at < 0 ? undefined : { file: source, line: text.slice(0, best.at).split("\n").length };
}

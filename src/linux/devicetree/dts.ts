import { decodeText } from "../../text/text.js";

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/g;
const PREPROCESSOR = /^[ \t]*#[ \t]*(?:include|define|undef|if|ifdef|ifndef)(?![\w,-])/m;
/** What may come first: the version, an include of either kind, cpp's line markers, or a node. */
const OPENING =
  /^\s*(?:\/dts-v1\/|\/include\/|#[ \t]*(?:include|define|undef|if|ifn?def)\b|# \d+ "|\/\s*\{|&\w+\s*\{)/;

/** Blanks the comments out, and keeps every line in its place. */
const withoutComments = (source: string) =>
  source.replace(COMMENT, (comment) => comment.replace(/[^\n]+/g, ""));

/** Whether a file that starts with `head` is device tree source. */
export function isDts(head: Uint8Array): boolean {
  const text = withoutComments(decodeText(head));
  return OPENING.test(text) && /\/dts-v1\/|\.dts[io]?[">]|dt-bindings\/|^\/ ?\{/m.test(text);
}

/** The number of the first line that only the C preprocessor understands, if there is one. */
export function firstPreprocessorLine(source: string): number | undefined {
  const index = withoutComments(source)
    .split("\n")
    .findIndex((line) => PREPROCESSOR.test(line));
  return index < 0 ? undefined : index + 1;
}

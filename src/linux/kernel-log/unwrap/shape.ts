const TOKEN = /[\p{L}\p{N}]+|\s+|./gsu;
const WORD = String.raw`[\p{L}\p{N}]+`;
const CLOCK = /(?<!\d\d)\d:\d\d|\d\.\d{3}|\d{10}/;
/** Words that differ from line to line in the same place. */
const VARYING =
  /^(?:[A-Z]{1,8}|(?:[Tt]race|[Dd]ebug|[Ii]nfo|[Nn]otice|[Ww]arn(?:ing)?|[Ee]rr(?:or)?|std(?:out|err)))$/;

const LEVEL = /^(?:DEBUG|INFO|WARN(?:ING)?|ERROR)$/;

const isWord = (token: string | undefined) => token !== undefined && /^[\p{L}\p{N}]/u.test(token);

export const hasClock = (prefix: string): boolean => CLOCK.test(prefix);

/**
 * The pattern of all prefixes like this one, as a regular expression's source. Numbers may vary in value and
 * in padding. Words may too where they are part of a date, and must stay the same elsewhere.
 */
export function shapeOf(prefix: string): string {
  const tokens = prefix.trim().match(TOKEN) ?? [];
  const dateEnd = hasClock(prefix) ? tokens.findLastIndex((token) => /\d/.test(token)) : -1;
  const parts = tokens.map((token, i) => {
    if (token.trim() === "") return isWord(tokens[i - 1]) && isWord(tokens[i + 1]) ? String.raw`\s+` : "";
    const gap = isWord(token) && isWord(tokens[i - 2]) && tokens[i - 1]?.trim() === "" ? "" : String.raw`\s*`;
    if (!isWord(token)) return gap + token.replace(/[$()*+./?[\\\]^{|}]/, "\\$&");
    if (/^(?=.*\d)[0-9a-f]{7,}$/.test(token) && !/^\d+$/.test(token)) return `${gap}[0-9a-f]+`;
    if (i <= dateEnd) return gap + (/^\d/.test(token) ? String.raw`\d[\p{L}\p{N}]*` : WORD);
    if (VARYING.test(token) && dateEnd >= 0) return `${gap}[A-Za-z]{1,8}`;
    return gap + (LEVEL.test(token) ? "[A-Z]{4,7}" : token.replace(/\d+/g, "\\d+"));
  });
  // Mailers and editors trim the end of a line that is otherwise empty.
  const spaces = prefix.length - prefix.trimEnd().length;
  return parts.join("") + (spaces > 0 ? String.raw`(?:\s{1,${spaces}}|$)` : "");
}

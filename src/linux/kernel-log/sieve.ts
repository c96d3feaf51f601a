/** An escape, a class, a group's bracket, a quantifier, or any one character. */
const TOKEN = /\\.|\[(?:\\.|[^\]])*\]|\{[\d,]+\}|./g;
const QUANTIFIER = /^[?*+{]/;
const PLAIN = /^(?:\\\W|[^\\.^$|()?*+[{])$/;

/** The longest stretch of plain text that every match of a pattern holds. */
export function plainPart({ source }: RegExp): string {
  const runs: string[][] = [[]];
  let depth = 0;
  for (const [token] of source.matchAll(TOKEN)) {
    if (token === "|" && depth === 0) return "";
    if (token === "(" || token === ")") depth += token === "(" ? 1 : -1;
    if (QUANTIFIER.test(token)) runs.at(-1)?.pop();
    if (depth === 0 && PLAIN.test(token)) runs.at(-1)?.push(token);
    else runs.push([]);
  }
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best));
  return longest.map((token) => token.at(-1)).join("");
}

/** Finds the few patterns that a text may match, at the cost of one pass over it however many there are. */
export function sieveOf<Item>(items: readonly Item[], patternOf: (item: Item) => RegExp) {
  const parts = items.map((item) => plainPart(patternOf(item)));
  const any = new RegExp([...new Set(parts)].map((part) => part.replace(/\W/g, "\\$&")).join("|"));
  return (text: string): readonly Item[] =>
    any.test(text) ? items.filter((_, i) => text.includes(parts[i] ?? "")) : [];
}

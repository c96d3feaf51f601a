/** Plain characters that no quantifier follows; or else an escape, a class, a quantifier or any one character. */
const TOKEN = /((?:(?:\\\W|[^\\.^$|()?*+[{])(?![?*+{]))+)|\\.|\[(?:\\.|[^\]])*\]|\{[\d,]+\}|./g;

const weight = (text: string) => text.replace(/[: ]/g, "").length;

/** The most telling stretch of plain text that every match of a pattern holds. */
export function plainPart({ source }: RegExp): string {
  let best = "";
  let depth = 0;
  for (const { 0: token, 1: plain } of source.matchAll(TOKEN)) {
    if (token === "|" && depth === 0) return "";
    if (token === "(" || token === ")") depth += token === "(" ? 1 : -1;
    const text = depth === 0 && plain?.replace(/\\(.)/g, "$1");
    if (text && weight(text) > weight(best)) best = text;
  }
  return best;
}

/** Finds any of these plain texts. */
export const anyOf = (parts: readonly string[]): RegExp =>
  new RegExp(parts.map((part) => part.replace(/\W/g, "\\$&")).join("|"));

/** A text is sampled every `STRIDE` characters, `GRAM` at a time, which finds any part of `SHORTEST` or more. */
const [GRAM, STRIDE] = [4, 3];
const SHORTEST = GRAM + STRIDE - 1;

const gramAt = (text: string, at: number): number =>
  ((text.charCodeAt(at) << 9) ^
    (text.charCodeAt(at + 1) << 6) ^
    (text.charCodeAt(at + 2) << 3) ^
    text.charCodeAt(at + 3)) &
  0xffff;

/** Finds the few items whose pattern a text may match, in their order, in one pass however many there are. */
export function sieveOf<Item>(items: readonly Item[], patternOf: (item: Item) => RegExp) {
  const all = items.map((item, rank) => ({ item, rank, part: plainPart(patternOf(item)) }));
  const short = all.filter(({ part }) => part.length < SHORTEST);
  const anyShort = anyOf(short.map(({ part }) => part));
  const isGram = new Uint8Array(0x10000);
  const byGram = new Map<number, { entry: (typeof all)[number]; offset: number }[]>();
  for (const entry of all) {
    // Many parts start alike, so each is known by its end.
    const last = entry.part.length - GRAM;
    for (let offset = last; last >= STRIDE - 1 && offset > last - STRIDE; offset--) {
      const gram = gramAt(entry.part, offset);
      isGram[gram] = 1;
      byGram.set(gram, [...(byGram.get(gram) ?? []), { entry, offset }]);
    }
  }
  const none: readonly Item[] = [];
  return (text: string): readonly Item[] => {
    let found = anyShort.test(text) ? short.filter(({ part }) => text.includes(part)) : undefined;
    for (let at = 0; at + GRAM <= text.length; at += STRIDE) {
      const gram = gramAt(text, at);
      if (isGram[gram] === 0) continue;
      for (const { entry, offset } of byGram.get(gram) ?? [])
        if (text.startsWith(entry.part, at - offset) && !found?.includes(entry))
          found = [...(found ?? []), entry];
    }
    return found?.sort((a, b) => a.rank - b.rank).map(({ item }) => item) ?? none;
  };
}

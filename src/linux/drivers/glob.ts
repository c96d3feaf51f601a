/** How many characters of `pattern` at `at` match `character`: 0 if they do not. */
function matchOne(pattern: string, at: number, character: string): number {
  const close = pattern[at] === "[" ? pattern.indexOf("]", at + 2) : -1;
  if (close < 0) return pattern[at] === "?" || pattern[at] === character ? 1 : 0;
  for (let i = at + 1; i < close; i++) {
    const low = pattern.charAt(i);
    if (pattern[i + 1] === "-" && i + 2 < close) i += 2;
    if (low <= character && character <= pattern.charAt(i)) return close + 1 - at;
  }
  return 0;
}

/** `fnmatch()` for the `*`, `?` and `[a-z]` that aliases use. It never backtracks past the last star. */
export function matchesGlob(pattern: string, text: string): boolean {
  let at = 0;
  let afterStar = -1;
  let resume = 0;
  for (let i = 0; i < text.length; ) {
    if (pattern[at] === "*") {
      afterStar = ++at;
      resume = i;
      continue;
    }
    const width = matchOne(pattern, at, text.charAt(i));
    if (width > 0) {
      at += width;
      i++;
    } else if (afterStar >= 0) {
      at = afterStar;
      i = ++resume;
    } else return false;
  }
  while (pattern[at] === "*") at++;
  return at === pattern.length;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(replace, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

const COMPARED_CHARACTERS = 120;

/** The tail of an error message that offers the known name nearest to `name`, or "" if none is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const fold = (text: string) => text.slice(-COMPARED_CHARACTERS).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, fold(name).length / 2) + 1;
  for (const candidate of known) {
    const distance = editDistance(fold(name), fold(candidate));
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? "" : `; did you mean "${nearest}"?`;
}

/** Whether one slip of the hand turns `a` into `b`: a character added, dropped or replaced, or two swapped. */
function isOneSlipApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  // A slip touches at most two characters, so nearly all others are ruled out by their ends.
  if (a.length > 2 && a[0] !== b[0] && a.at(-1) !== b.at(-1)) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
  const [restA, restB] = [a.slice(at + 1), b.slice(at + 1)];
  return isSwap || restA === restB || restA === b.slice(at) || a.slice(at) === restB;
}

const folded = (text: string) => text.toLowerCase().replace(/[-_,. ]/g, "");
const digitsOf = (text: string) => text.replace(/\D+/g, " ").trim();

/**
 * The known `compatible` that differs from this one only in case and punctuation, or else by one slip. Another
 * number is another chip, often one that is newer than the catalogue, so it does not count as a slip.
 */
export function nearestSpelling(compatible: string, known: readonly string[]): string | undefined {
  const near = known.filter((each) => Math.abs(each.length - compatible.length) <= 2);
  const [bare, digits] = [folded(compatible), digitsOf(compatible)];
  const start = new RegExp(`^[-_,. ]*${bare.slice(0, 1).replace(/\W/, "")}`, "i");
  return (
    near.find((each) => start.test(each) && folded(each) === bare) ??
    near.find((each) => isOneSlipApart(compatible, each) && digitsOf(each) === digits)
  );
}

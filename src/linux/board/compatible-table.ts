/** A test for `compatible` strings against a table of whole names, each a regular expression. */
export function compatibleTable(patterns: readonly string[]): (compatibles: readonly string[]) => boolean {
  const table = new RegExp(`^(?:${patterns.join("|")})$`);
  return (compatibles) => compatibles.some((each) => table.test(each));
}

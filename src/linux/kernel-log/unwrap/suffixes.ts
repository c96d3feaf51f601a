import type { Layer } from "./page.js";

/** A tab before the spaces is the list's own. */
const CLOCK = /(?: {1,200}|\t)[[(<]?(?:\d{4}-\d\d-\d\d[ T])?\d\d?:\d\d:\d\d(?:[.,]\d{1,9})?Z?[\])>]?$/;
const FEWEST_LINES = 3;

/** A terminal's clock after each line. A message may end in a time too, so most lines must show it. */
export function suffixes(): Layer {
  let isLearnt = false;
  return (page) => {
    const { lines } = page;
    isLearnt ||=
      lines.length >= FEWEST_LINES &&
      CLOCK.test(lines[lines.length >> 1]?.text ?? "") &&
      lines.filter(({ text }) => text === "" || CLOCK.test(text)).length >= 0.9 * lines.length;
    return isLearnt ? page.rewritten((text) => text.replace(CLOCK, "")) : page;
  };
}

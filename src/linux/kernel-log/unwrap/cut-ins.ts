import { anchorOf, isPlain, startsLine } from "./anchors.js";
import { type Entry, type Layer, pieceOf } from "./page.js";

/** What systemd and LAVA write to the console, whatever else is being printed. */
export const STATUS =
  /\[(?: +OK +|FAILED|DEPEND| +TIME +| +INFO +|(?=[ *]{6}\]) *\*+ *)\] | {9}(?:Start|Stopp|Mount|Unmount|Activat|Expect)ing |<LAVA_(?:SIGNAL|TEST_RUNNER)/;
const MARKS = ["OK ", "FAILED]", "DEPEND]", "TIME ]", "*", "<LAVA_", "Start"];
const AT_STATUS = /(?<=\[[ *]{0,5}|\S {9})|<LAVA_/y;
const MAX_BETWEEN = 16;

/** The rest of a name may look like a row, and the rest of a stamped message like one without its stamp. */
const standsAlone = ({ text }: Entry, next: string) =>
  startsLine(next) && (/^[[<]|^@@ |[#$] /.test(next) || !(isPlain(text) || /^\S+$/.test(text)));

/** Takes a program's status line out of the line that it cut into, and joins the two halves. */
export function cutIns(): Layer {
  /** The first half of a line, and the status lines that have come since it began. */
  let open: Entry | undefined;
  let between: Entry[] = [];
  return (page) => {
    if (!open && !MARKS.some((mark) => page.has(mark, AT_STATUS))) return page;
    const lines: Entry[] = [];
    let isChanged = open !== undefined;
    const close = () => {
      if (open) lines.push(open, ...between);
      [open, between] = [undefined, []];
    };
    for (const entry of page.lines) {
      const { text } = entry;
      const at = entry.stamp === "none" ? text.search(STATUS) : -1;
      const half = at < 0 ? text : text.slice(0, at);
      const isCut = at >= 0 && !anchorOf(text.slice(at)) && !(isPlain(half) && half.endsWith("] "));
      const isRest =
        entry.stamp === "none" && !(open && standsAlone(open, half)) && between.length < MAX_BETWEEN;
      if (open && isRest && (isCut || at < 0)) open.text += half;
      else {
        close();
        if (!isCut || half.trim() === "") {
          lines.push(entry);
          continue;
        }
        open = entry;
        open.text = half;
        isChanged = true;
      }
      if (isCut) between.push(pieceOf(entry, text.slice(at)));
      else close();
    }
    if (page.isLast) close();
    return isChanged ? page.with(lines) : page;
  };
}

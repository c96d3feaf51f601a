import { BUSES } from "../names.js";
import { anchorOf, DMESG_DATE, DMESG_DELTA, DMESG_ISO, KERNEL_TIME, KMSG, LEVEL } from "./anchors.js";
import type { Report } from "./damage.js";
import { type Layer, linesOf, pieceOf } from "./page.js";
import { unescaped } from "./records.js";
import { hasClock, shapeOf } from "./shape.js";

/** Only a kernel's command line and its list of modules are longer. */
const LONG = 240;
/** Fewer have merely run together, as they do on a console. */
const MANY = 8;

const STAMPS = new RegExp(
  String.raw`(?:${LEVEL})?(?:${KERNEL_TIME}|${DMESG_DATE}|${DMESG_DELTA}|${DMESG_ISO})|(?<!\S)${KMSG}`,
  "g",
);
/** Where a line may start in text that has no stamps. */
const MESSAGES = new RegExp(
  String.raw`(?<= )(?:(?:${BUSES}) \S{1,255}: (?:deferred probe|Driver )|[\w,.-]{1,80} (?:[0-9a-f]{3,16}\.[a-z]\S{0,80}|\d+-[0-9a-f]{4}): |[\w,.-]{1,80} \S{1,255}: probe with driver|\S{1,80}: probe of |(?<!: )probe of \S{1,255} returned|Linux version \d|Kernel command line: |Freeing unused |Run \S+ as init)`,
  "g",
);
/** A prompt, a row of `devices_deferred`, or what follows the command that prints them. */
const SHELL =
  /(?<= )(?:[a-z_][\w-]{0,31}@[\w.-]{1,64}:\S{0,200}[#$] |(?!\d+\t)\w[\w,.:@+-]{0,255}\t(?: |$|[\w,.+-]+: )|@@ )|(?<=cat \S{0,80}devices_deferred )\w/g;

function cutAt(text: string, starts: RegExp): string[] {
  const cuts = [0, ...Array.from(text.matchAll(starts), ({ index }) => index).filter((index) => index > 0)];
  return cuts.map((start, i) => text.slice(start, cuts[i + 1]).replace(/ $/, ""));
}

function piecesOf(text: string): string[] {
  if (text.split("\\n", 4).length > 3) return linesOf(unescaped(text));
  const prefix = text.slice(0, anchorOf(text)?.at ?? 0);
  const prefixed = hasClock(prefix) ? cutAt(text, new RegExp(`(?<!\\S)(?=\\S)${shapeOf(prefix)}`, "gu")) : [];
  if (prefixed.length > 2) return prefixed;
  const stamped = cutAt(text, STAMPS);
  const pieces = stamped.length > 2 ? stamped : cutAt(text, MESSAGES);
  return pieces.flatMap((piece) => cutAt(piece, SHELL));
}

/** Parts a paste that has lost its line breaks, or has them spelt `\n`. */
export const oneLine =
  (report: Report): Layer =>
  (page) =>
    page.replaced((entry) => {
      const pieces = entry.text.length > LONG ? piecesOf(entry.text) : undefined;
      if (!pieces || pieces.length < 3) return undefined;
      if (pieces.length >= MANY && !entry.text.includes("\\n")) {
        const text = "the line breaks are lost, and were put back where messages seem to start";
        report({ kind: "one-line", line: entry.line, text });
      }
      return pieces.map((piece) => pieceOf(entry, piece));
    });

import { BUSES } from "../names.js";

/** `[    1.234567]`, or with `dmesg -d` `[    1.234567 <    0.000012>]`. */
export const KERNEL_TIME = String.raw`\[ {0,8}(\d{1,9})\.(\d{6}|\d{3}|\d{9})(?: < *\d+\.\d+>)?\]`;
/** `dmesg -T` and `-H`, in any locale. A terminal's stamps have fractions of a second. */
export const DMESG_DATE = String.raw`\[[^\d\s\]][^\]:]{1,20}\d\d:\d\d(?::\d\d)?(?: \d{4})?(?: < *\d+\.\d+>)?\]`;
export const DMESG_DELTA = String.raw`\[(?: *\+\d+\.\d+|< *\d+\.\d+>)\]`;
export const DMESG_ISO = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d,\d{6}[-+][\d:]+`;
/** `dmesg -r` and `-x`. */
export const LEVEL = String.raw`<\d{1,3}>|kern {0,4}: ?[a-z]+ *: ?`;
export const KMSG = String.raw`(\d{1,3}),\d+,(\d+),[-+c][^; ]*;`;

/** These are so plain that a terminal or a test's runner may put one of its own before each line. */
const STAMP = `(?:${LEVEL})?(?:${KERNEL_TIME}|${DMESG_DATE}|${DMESG_DELTA}|${DMESG_ISO})`;
const USERS_PROMPT = String.raw`(?:\[[a-z_][\w-]{0,31}@[^\]]{1,80}\]|[a-z_][\w-]{0,31}@[\w.()-]{1,64}:\S{0,200})[#$](?: |$)`;

const BANNER = String.raw`Linux version \d|Booting Linux on|Kernel command line: `;

/** What only the start of a console's line looks like. */
const FIRM = new RegExp(
  [
    `(${STAMP})`,
    String.raw`(?:${LEVEL})(?=\S)`,
    String.raw`(?<![\w,])${KMSG}`,
    String.raw`(?<![\w./-])kernel(?:\[0\])?(?: ?:| - - -) `,
    BANNER,
    String.raw`(?<![\w,]|\w-)(?:${BUSES}) \S{1,255}: deferred probe pending`,
    String.raw`(?<!: )probe of \S{1,255} returned `,
    String.raw`@@ (?:reprobe-bundle \d+|system|deferred|devices|links|modules|log|end)\b`,
    String.raw`(?<![\w|@/]|\w-)[a-z][\w-]{0,31}\|/(?:platform|pci|system|virtual)`,
    `(?<![a-z_])${USERS_PROMPT}`,
  ].join("|"),
);

/** Python's `logging` has no space before the message. */
const LOGGER = String.raw`(?:DEBUG|INFO|WARNING|ERROR):[\w.]{1,64}:`;

/** A row of `devices_deferred`, its command and a driver's complaint, of which a prefix without a space could be a part. */
const LOOSE = new RegExp(
  [
    String.raw`(?<=^|[\s>|\]"]|(?<!\S)(?:[-+]{1,4}|[1-9]\d{0,5}:)|devices_deferred:(?:\d+:)?|\.(?:txt|log)(?::(?:\d+:)?|-(?:\d+-)?)|:[-+]|${LOGGER}|[^\0-\x7f])(?!${LOGGER})(?!\S{1,200}:[-+])(?![\w.-]{1,200}\.(?:txt|log)[:-]|(?<=\.(?:txt|log)-)\d+-(?![0-9a-f]{4}\t))(?!\d+\t|[1-9]\d{0,5}:(?:[a-z]|\w{4,}\.|\d+-))\w[\w,.:@+-]{0,255}(?<!:)(?:\t(?: *$|[\w,.+-]+: )| +(?:${BUSES}): (?:supplier|wait for|probe deferral))`,
    String.raw`(?<!\S)(?:[/~]\S{0,80} )?\S{0,80}[#$] (?:sudo )?cat \S*devices_deferred`,
    String.raw`(?<!\S)[a-z][\w,.-]{1,80} (?:[0-9a-f]{3,16}\.[a-z]\S{0,80}|\d+-[0-9a-f]{4}): (?=.*(?:-517|EPROBE_DEFER))`,
  ].join("|"),
);

const INNER = String.raw`(?=((?<![\w:+-])(?!\d+\t)\S+\t(?:$|[\w,.+-]+: ))|${STAMP}|@@ |${USERS_PROMPT}|[\w-]+\|/)`;
const [AFTER_TIME, AFTER_DATE] = [
  new RegExp(`^${INNER}`),
  new RegExp(`^.{0,120}?(?:${INNER}|(?<=.)(?=${BANNER}))`),
];

/** No prefix is longer, and what starts further in is something else's text. */
export const MAX_PREFIX_LENGTH = 256;

export interface Anchor {
  /** Where the console's own line begins. */
  readonly at: number;
  readonly isFirm: boolean;
  /** What comes before it looks like a kernel's stamp itself. */
  readonly followsStamp: boolean;
}

/** Recognises a console's line by its start, behind whatever was put before it. */
export function anchorOf(line: string): Anchor | undefined {
  const text = line.length > 4 * MAX_PREFIX_LENGTH ? line.slice(0, 4 * MAX_PREFIX_LENGTH) : line;
  const firm = FIRM.exec(text);
  const loose =
    firm?.index !== 0 && /\t|_deferred| supplier |-517|EPROBE_DEFER/.test(text) ? LOOSE.exec(text) : null;
  if (loose && loose.index < (firm?.index ?? MAX_PREFIX_LENGTH) && !(firm && loose[0].includes("_deferred")))
    return { at: loose.index, isFirm: false, followsStamp: false };
  if (!firm || firm.index > MAX_PREFIX_LENGTH) return undefined;
  const end = firm.index + firm[0].length + 1;
  // After the kernel's own time, any other text is a message that the next one ran into.
  const inner =
    firm[1] && text[end - 1] === " " ? (firm[2] ? AFTER_TIME : AFTER_DATE).exec(text.slice(end)) : null;
  if (!inner) return { at: firm.index, isFirm: true, followsStamp: false };
  return { at: end + inner[0].length, isFirm: inner[1] === undefined, followsStamp: true };
}

/** Whether a console's line starts here, so that this is not the rest of the line before. */
export function startsLine(text: string): boolean {
  const start = text.trimStart();
  const anchor = anchorOf(start);
  return anchor !== undefined && (anchor.at === 0 || anchor.followsStamp);
}

export const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Whether the line starts like `[    1.234567] a`. Nearly all do, and so this uses no expression. */
export function isPlain(text: string): boolean {
  if (text.charCodeAt(0) !== 91) return false;
  const end = text.charCodeAt(13) === 93 ? 13 : text.indexOf("]");
  return (
    text.charCodeAt(end - 7) === 46 &&
    end < 18 &&
    isDigit(text.charCodeAt(end - 8)) &&
    text.charCodeAt(end - 10) !== 58 &&
    text.charCodeAt(end + 1) === 32 &&
    (text.charCodeAt(end + 2) !== 91 || text.charCodeAt(end + 3) > 64)
  );
}

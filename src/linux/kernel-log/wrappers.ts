/** A piece of a line without what `dmesg`, a logger, a terminal or a mail program put before it. */
export interface Entry {
  text: string;
  readonly line: number;
  readonly time: number | undefined;
  /**
   * `kernel`: the wrapper shows that the kernel wrote it. `other`: a stamp that anything may carry.
   * Either way a message starts here. With `none` it may be the rest of a wrapped line.
   */
  readonly stamp: "kernel" | "other" | "none";
  /** The length of the last line that it took up, wrappers included. */
  width: number;
}

/** `[    1.234567]`, or with `dmesg -d` `[    1.234567 <    0.000012>]`. */
const KERNEL_TIME = /\[ {0,8}(\d{1,9})\.(\d{6}|\d{3}|\d{9})(?: < *\d+\.\d+>)?\]/g;
const KMSG = /^(\d{1,3}),\d+,(\d+),[-+c][^; ]*;/;
/** Mail quoting, Markdown, and what `cat -n` and `grep` add. */
const QUOTING = /^(?: +\d+\t|\/\S*devices_deferred:)?(?:[\s>|]|[-+*] (?=\[)|`+(?=[^`]))*/;
/** logcat's brief and time forms take what comes before a message's first colon for its tag. */
const LOGCAT_TAG = /^(?:[\d-]+ [\d:.]+ )?[VDIWEF]\/(?!kernel)(\S.{0,80}?) *\( *0\):/;
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d)?(?:[.,:]\d+)?`;

const alternatives = (...sources: string[]) => new RegExp(`^(?:${sources.join("|")}) *`);

const KERNEL_WRAPPER = alternatives(
  String.raw`\[ *[TC]\d+\]`, // caller id
  String.raw`<\d{1,3}>`, // dmesg -r
  "kern {0,4}: ?[a-z]+ *:", // dmesg -x
  String.raw`\[(?: *\+\d+\.\d+|< *\d+\.\d+>)\]`, // dmesg -H and -d
  String.raw`\[[^\d\s\]][^\]]{1,20}${CLOCK}(?: \d{4})?(?: < *\d+\.\d+>)?\]`, // dmesg -T and -H, in any locale
  String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d,\d{6}[-+][\d:]+`, // dmesg --time-format iso
  String.raw`(?:[^[]{0,80}? )?kernel(?:\[0\])?(?: *:| - - -)(?= |$)`, // the journal, syslog, logread
  String.raw`(?:[\d-]+ ${CLOCK} )?[VDIWEF]/(?:kernel)? *\( *0\):`, // logcat, brief and time
  String.raw`[\d-]+ ${CLOCK} +(?:root +)?0 +0 [VDIWEF](?: +(?:kernel *)?:)?`, // logcat, threadtime
  "MESSAGE=", // journalctl -o export and -o verbose
);

const OTHER_WRAPPER = alternatives(
  String.raw`\[(?:[\d/.-]{6,10}[ T_])?${CLOCK}Z?\]`, // a terminal's stamp
  String.raw`(?:[\d/-]{8,10}[ T])?\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[-+][\d:]{4,5})?(?: ->|:)?(?= )`,
  String.raw`\[\d+\.\d+ \d+\.\d+\]`, // grabserial
);

/** Short cuts past the tables above: for `dmesg -t`, and for `journalctl -k`. */
const MAY_BE_WRAPPED = /^(?:[^A-Za-z]|kern|.\/|MESSAGE=)/;
const JOURNAL = /^\w{3} [ \d]\d [\d:.]+ \S+ kernel: (?![[<]) */;

const isDigit = (code: number) => code >= 48 && code <= 57;

/** Whether another stamp or a caller id may follow. Many messages have brackets of their own. */
function hasStampAfter(raw: string, start: number): boolean {
  for (let at = raw.indexOf("]", start + 1); at >= 0; at = raw.indexOf("]", at + 1)) {
    if (raw[at - 1] === ">" || isDigit(raw.charCodeAt(at - 1)) || raw[start + 2] === "(") return true;
  }
  return false;
}

/** The usual line, `[    1.234567] text`, read without a regular expression. */
function plain(raw: string, line: number): Entry | undefined {
  if (raw[0] !== "[") return undefined;
  let at = 1;
  let time = 0;
  while (raw.charCodeAt(at) === 32) at++;
  for (; isDigit(raw.charCodeAt(at)); at++) time = time * 10 + raw.charCodeAt(at) - 48;
  const end = at + 7;
  if (raw[at] !== "." || raw[end] !== "]" || raw[end + 1] !== " ") return undefined;
  for (at++; isDigit(raw.charCodeAt(at)); at++) time = time * 10 + raw.charCodeAt(at) - 48;
  if (at !== end || hasStampAfter(raw, end)) return undefined;
  const text = raw.slice(end + 2).trim();
  const second = text.indexOf(" ") + 1;
  const isJournals = text[second] === "k" && text.startsWith("kernel:", second);
  return isJournals ? undefined : { text, line, time, stamp: "kernel", width: raw.length };
}

/** The entry of one line, or its entries where several lines have run together. */
export function unwrap(raw: string, line: number): Entry | Entry[] {
  const usual = plain(raw, line);
  if (usual) return usual;
  KERNEL_TIME.lastIndex = 0;
  let stamp = raw.includes("]") ? KERNEL_TIME.exec(raw) : null;
  if (!stamp) return untimed(raw, line, raw.length);
  const lead = stamp.index > 0 ? untimed(raw.slice(0, stamp.index), line, 0) : undefined;
  const entries = lead?.text.includes(" ") ? [lead] : [];
  while (stamp) {
    const start = KERNEL_TIME.lastIndex;
    const next = raw.includes("]", start) ? KERNEL_TIME.exec(raw) : null;
    const [, seconds, fraction = ""] = stamp;
    const time = Number(seconds) * 1e6 + Number(fraction.padEnd(6, "0").slice(0, 6));
    const entry = timed(raw.slice(start, next?.index).trim(), line, time, raw.length);
    if (entry.text || !next) entries.push(entry);
    stamp = next;
  }
  return entries;
}

const AFTER_TIME =
  /^(?:\[ *[TC]\d+\]|\[\d+: *[^\]]{1,16}: *\d+\]|\(\d+\)\[\d+:[^\]]{1,16}\]|(\S+ kernel:)) */;

function timed(text: string, line: number, time: number, width: number): Entry {
  const extra = AFTER_TIME.exec(text);
  if (!extra) return { text, line, time, stamp: "kernel", width };
  // `journalctl -o short-monotonic` looks like dmesg, but its clock is the journal's.
  return {
    text: text.slice(extra[0].length),
    line,
    time: extra[1] ? undefined : time,
    stamp: "kernel",
    width,
  };
}

function untimed(raw: string, line: number, width: number): Entry {
  const isBare = !raw.includes("kernel") && !MAY_BE_WRAPPED.test(raw) && raw.charCodeAt(raw.length - 1) > 32;
  if (isBare) return { text: raw, line, time: undefined, stamp: "none", width };
  const journal = JOURNAL.exec(raw);
  if (journal)
    return { text: raw.slice(journal[0].length).trimEnd(), line, time: undefined, stamp: "kernel", width };
  let text = raw.replace(QUOTING, "");
  const record = KMSG.exec(text);
  if (record) {
    text = text.slice(record[0].length).replaceAll("\\x0a", " ").trim();
    return { text, line, time: Number(record[2]), stamp: Number(record[1]) < 8 ? "kernel" : "other", width };
  }
  const tag = LOGCAT_TAG.exec(text);
  if (tag)
    return {
      text: text.replace(tag[0], () => `${tag[1]}:`).trimEnd(),
      line,
      time: undefined,
      stamp: "kernel",
      width,
    };
  let stamp: Entry["stamp"] = "none";
  for (let depth = 0; depth < 4; depth++) {
    const ofKernel = KERNEL_WRAPPER.exec(text);
    const wrapper = ofKernel ?? (stamp === "kernel" ? null : OTHER_WRAPPER.exec(text));
    if (!wrapper) break;
    text = text.slice(wrapper[0].length);
    stamp = ofKernel ? "kernel" : "other";
    if (text[0] !== "[" && text[0] !== "<" && ofKernel) break;
  }
  // A row of devices_deferred that gives no reason ends in its tab.
  return {
    text: text.endsWith("\t") ? `${text.trimEnd()}\t` : text.trimEnd(),
    line,
    time: undefined,
    stamp,
    width,
  };
}

import { parseForm } from "../forms.js";
import {
  DMESG_DATE,
  DMESG_DELTA,
  DMESG_ISO,
  isDigit,
  KERNEL_TIME,
  KMSG,
  LEVEL,
  startsLine,
} from "./anchors.js";
import { STATUS } from "./cut-ins.js";
import { type Entry, pieceOf } from "./page.js";

const TIMES = new RegExp(KERNEL_TIME, "g");
const RECORD = new RegExp(`^${KMSG}`);
/** Quoting and line numbers, on a line that had no recognised neighbour to learn them from. */
const QUOTING = /^(?: +\d+\t)?(?:[\s>|]|[-+*] (?=\[)|`+(?![`a-z]*$))*/;
/** logcat's brief and time forms take what comes before a message's first colon for its tag. */
const LOGCAT_TAG = /^(?:[\d-]+ [\d:.]+ )?[VDIWEF]\/(?!kernel)(\S.{0,80}?) *\( *0\):/;
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d)?(?:[.,:]\d+)?`;

const alternatives = (...sources: string[]) => new RegExp(`^(?:${sources.join("|")}) *`);

const KERNEL_WRAPPER = alternatives(
  String.raw`\[ *[TC]\d+\]`, // caller id
  LEVEL,
  DMESG_DELTA,
  DMESG_DATE,
  DMESG_ISO,
  String.raw`(?:[^[]{0,80}? )?kernel(?:\[0\])?(?: *:| - - -)(?= |$)`, // the journal, syslog, logread
  String.raw`(?:[\d-]+ ${CLOCK} )?[VDIWEF]/(?:kernel)? *\( *0\):`, // logcat, brief and time
  String.raw`[\d-]+ ${CLOCK} +(?:root +)?0 +0 [VDIWEF](?: +(?:kernel *)?:)?`, // logcat, threadtime
  "MESSAGE=", // journalctl -o export and -o verbose
);

/** A wall clock, likewise. */
const OTHER_WRAPPER = alternatives(
  String.raw`\[[^\]]{0,20}${CLOCK}[^\]]{0,8}\]`,
  String.raw`(?:[\d/-]{8,10}[ T]|[A-Z][a-z]{2} [ \d]\d )?\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[-+][\d:]{4,5})?(?: ->|:)?(?= )`,
);

/** The journal's and syslog's name for any other writer. */
const PROGRAM = /^[\w.@()-]+\[\d+\]: /;
/** A short cut past the tables above, for `dmesg -t`. */
const MAY_BE_WRAPPED = /^(?:[^A-Za-z]|kern|.\/|MESSAGE=|\w{3} [ \d]\d )/;

const AFTER_TIME =
  /^(?:\[ *[TC]\d+\]|\[\d+: *[^\]]{1,16}: *\d+\]|\(\d+\)\[\d+:[^\]]{1,16}\]|(\S+ kernel:)) */;

/** What a console was in the middle of: half a word or name, a row, or a line of the core's. A prompt or a lone prefix ends otherwise. */
const UNFINISHED =
  /[\p{L}\p{N}]$|\S[.,@/_+=-]$|[a-z](?<!\.txt|\.log|login|kernel):$|(?:@|[a-z]-|\b0[0-9a-f]{3}:?| [A-Z])\w{0,16}:$|^\S+ \S+: (?:deferred|probe) |\t|\w\|/u;
const MAX_BETWEEN = 16;

/** Whether another stamp or a caller id may follow. Many messages have brackets of their own. */
function hasStampAfter(raw: string, start: number): boolean {
  for (let at = raw.indexOf("]", start + 1); at >= 0; at = raw.indexOf("]", at + 1)) {
    if (raw[at - 1] === ">" || isDigit(raw.charCodeAt(at - 1)) || raw[start + 2] === "(") return true;
  }
  return false;
}

/** Reads the usual line, `[    1.234567] text`, without a regular expression. */
function readPlain(entry: Entry): boolean {
  const raw = entry.text;
  if (raw[0] !== "[") return false;
  let at = 1;
  let time = 0;
  while (raw.charCodeAt(at) === 32) at++;
  for (; isDigit(raw.charCodeAt(at)); at++) time = time * 10 + raw.charCodeAt(at) - 48;
  const end = at + 7;
  if (raw[at] !== "." || raw[end] !== "]" || raw[end + 1] !== " ") return false;
  for (at++; isDigit(raw.charCodeAt(at)); at++) time = time * 10 + raw.charCodeAt(at) - 48;
  if (at !== end || hasStampAfter(raw, end)) return false;
  const text = raw.slice(end + 2);
  const second = text.indexOf(" ") + 1;
  if (text[second] === "k" && text.startsWith("kernel:", second)) return false;
  stamped(entry, text, time, "kernel");
  return true;
}

function stamped(entry: Entry, text: string, time: number | undefined, stamp: Entry["stamp"]): Entry {
  // Where a line was chopped, a space shows that its last word is whole.
  entry.text = entry.end === "chopped" ? text.trimStart() : text.trim();
  entry.time = time;
  entry.stamp = stamp;
  return entry;
}

function timed(entry: Entry, text: string, time: number): Entry {
  const extra = AFTER_TIME.exec(text.trimStart());
  // `journalctl -o short-monotonic` looks like dmesg, but its clock is the journal's.
  return stamped(entry, text.trimStart().slice(extra?.[0].length), extra?.[1] ? undefined : time, "kernel");
}

function untimed(entry: Entry): Entry {
  const raw = entry.text;
  if (raw.startsWith("kernel: ") && /\w/.test(raw[8] ?? ""))
    return stamped(entry, raw.slice(8), undefined, "kernel");
  if (raw.includes("]") || raw.includes("ing ") || raw[0] === "<") {
    if (raw.search(STATUS) === 0 || PROGRAM.test(raw)) return stamped(entry, raw, undefined, "program");
  }
  if (!raw.includes("kernel") && !MAY_BE_WRAPPED.test(raw) && raw.charCodeAt(raw.length - 1) > 32)
    return entry;
  let text = raw.replace(QUOTING, "");
  const record = RECORD.exec(text);
  if (record) {
    const message = text.slice(record[0].length).replaceAll("\\x0a", " ");
    return stamped(entry, message, Number(record[2]), Number(record[1]) < 8 ? "kernel" : "other");
  }
  const tag = LOGCAT_TAG.exec(text);
  if (tag) return stamped(entry, `${tag[1]}:${text.slice(tag[0].length)}`, undefined, "kernel");
  let stamp: Entry["stamp"] = "none";
  for (let depth = 0; depth < 4; depth++) {
    const ofKernel = KERNEL_WRAPPER.exec(text);
    const wrapper = ofKernel ?? (stamp === "kernel" ? null : OTHER_WRAPPER.exec(text));
    if (!wrapper) break;
    text = text.slice(wrapper[0].length);
    stamp = ofKernel ? "kernel" : "other";
    if (text[0] !== "[" && text[0] !== "<" && ofKernel) break;
  }
  stamped(entry, text, undefined, stamp);
  // A row of devices_deferred that gives no reason ends in its tab.
  if (entry.end !== "chopped" && /\S\t *$/.test(text)) entry.text += "\t";
  return entry;
}

/** Whether `rest` is the end of a message that another one cut into. */
function completes(start: string, rest: string): boolean {
  if (/ supplier \S*$/.test(start)) return /^\S*(?: not ready)?$/.test(rest.trim());
  const whole = parseForm(start + rest);
  return (
    whole !== undefined && JSON.stringify(whole) !== JSON.stringify(parseForm(start)) && !/\.$/.test(start)
  );
}

/** Reads the stamps that Linux's own tools put on a message, and parts lines that ran into each other. */
export class Stamps {
  /** What the console was printing when a kernel message cut in. It goes on after the message. */
  private open: Entry | undefined;
  private between = 0;

  read(lines: readonly Entry[], isLast: boolean): Entry[] {
    const out: Entry[] = [];
    for (let i = 0; i < lines.length; i++) {
      const entry = lines[i] as Entry;
      if (entry.stamp !== "none" || readPlain(entry)) {
        out.push(entry);
        if (this.open && ++this.between > MAX_BETWEEN) this.close(out);
      } else if (this.readOther(entry, lines[i + 1], out)) i++;
    }
    if (isLast) this.close(out);
    return out;
  }

  private close(out: Entry[]): void {
    if (this.open) out.push(untimed(this.open));
    this.open = undefined;
  }

  /** Says whether it took the next line too. */
  private readOther(entry: Entry, next: Entry | undefined, out: Entry[]): boolean {
    const raw = entry.text;
    const stamps = raw.includes("]") ? [...raw.matchAll(TIMES)] : [];
    let lead = raw.slice(0, stamps[0]?.index);
    if (this.open && (lead !== "" || stamps.length === 0)) {
      // A row or a prompt that is whole by itself is not the rest of anything, unless a name was cut.
      if (startsLine(lead) && !/^\S+$/.test(this.open.text)) this.close(out);
      lead = (this.open?.text ?? "") + lead;
      this.open = undefined;
    }
    if (stamps.length === 0) {
      entry.text = lead;
      out.push(untimed(entry));
      return false;
    }
    if (UNFINISHED.test(lead)) [this.open, this.between] = [pieceOf(entry, lead), 0];
    else if (/\S \S|[#$] $/.test(lead)) out.push(untimed(pieceOf(entry, lead)));
    let tookNext = false;
    for (const [i, { 0: stamp, 1: seconds, 2: fraction = "", index }] of stamps.entries()) {
      const end = stamps[i + 1]?.index;
      let text = raw.slice(index + stamp.length, end);
      if (end !== undefined && text.trim() === "") continue;
      if (
        end !== undefined &&
        !tookNext &&
        next?.stamp === "none" &&
        !startsLine(next.text) &&
        completes(text.trimStart(), next.text)
      ) {
        text += next.text;
        tookNext = true;
      }
      const time = Number(seconds) * 1e6 + Number(fraction.padEnd(6, "0").slice(0, 6));
      out.push(timed(end === undefined ? entry : pieceOf(entry, text), text, time));
    }
    return tookNext;
  }
}

import { BUSES } from "./names.js";

/** The most that `printk` writes at once. */
const MAX_RECORD_LENGTH = 1024;

/** The fixed words at the end of a message, which their first letters are enough to tell. */
const ENDINGS: readonly (readonly [start: RegExp, rest: string])[] = [
  [/ supplier \S+ (?=n|$)/, "not ready"],
  [/: deferred probe (?=p)/, "pending"],
  [/: deferred probe (?=t)/, "timeout, ignoring dependency"],
  [/: Driver \S+ (?=r)/, "requests probe deferral"],
  [/ returned -?\d+ after \d+ /, "usecs"],
];

/** The start of a reason of the core's without the name that it is about. */
const UNFINISHED_REASON = new RegExp(
  String.raw`(?<=pending:|\t|^\S+ {2,40}) *(?:${BUSES}): (?:probe deferral(?: -)? ?)?(?:supplier(?: \S+(?: not?| n| not r\w{0,3})?)?|wait(?: for(?: supplier)?)?)?(?<=[^:] |[^: ])$`,
);
/** What is left of a reason that has lost all but its speaker. */
const BARE_SPEAKER = /(?<=pending:|\t) *(?:\S+:|\(reason)?(?: probe)? ?$/;
/** A pager or a person has left out the end of a name, or its middle. */
const ELIDED_NAME =
  /(?:^|(?<=[ \t]))\S*(?:[\w/@,.-](?:\.\.\.|…)[\w/@,]|(?<=(?:supplier|due to) \S+)(?:\.\.\.|…|>|\$)$)/;

/** A chopped line without its last word, which may be a part of a name or of a number. */
export function withoutChoppedWord(text: string): string {
  for (const [start, rest] of ENDINGS) {
    const match = start.exec(text);
    const end = match ? match.index + match[0].length : 0;
    if (match && rest.startsWith(text.slice(end).trimEnd()) && !/for supplier \S+ $/.test(text))
      return text.slice(0, end) + rest;
  }
  if (/\(reason unknown\)$| supplier \S+ not ready$/.test(text)) return text;
  const kept = text.slice(0, Math.max(text.lastIndexOf(" "), text.lastIndexOf("\t") + 1));
  return kept.replace(UNFINISHED_REASON, "").replace(BARE_SPEAKER, "");
}

/** The part of a message that can be trusted, if its own words show that it is not whole. */
export function intactPart(text: string): string | undefined {
  if (text.length > MAX_RECORD_LENGTH) return undefined;
  const elided =
    text.includes("...") || text.includes("…") || /[>$]$/.test(text) ? ELIDED_NAME.exec(text) : null;
  if (elided) return withoutChoppedWord(`${text.slice(0, elided.index)}?`);
  if (!/supplier|wait/.test(text) || text.endsWith(" not ready") || !UNFINISHED_REASON.test(text))
    return undefined;
  return withoutChoppedWord(text);
}

import { ELISION, PROMPT } from "./deferred-list.js";
import { hasDeferralCode, parseForm } from "./forms.js";
import { BUSES, looksLikeDevice } from "./names.js";
import type { Entry } from "./unwrap/page.js";

/** The messages that are long enough to be wrapped, word by word. `_` is any word. */
const PHRASES = [
  ": deferred probe pending: (reason unknown)",
  ": deferred probe pending: _: supplier _ not ready",
  ": deferred probe pending: _: wait for supplier _",
  ": deferred probe timeout, ignoring dependency",
  ": ignoring dependency for device, assuming",
  ": supplier _ not ready",
  ": wait for supplier _",
  ": probe deferral - supplier _ not ready",
  ": probe deferral - wait for supplier _",
  ": probe with driver _ failed with error _",
  ": probe of _ failed with error _",
  "probe of _ returned _ after _ usecs",
  "probe of _ with driver _ returned _ after _ usecs",
  ": Driver _ requests probe deferral",
  "pctldev for node _, deferring probe",
  ": sync_state() pending due to _",
  ": pin _ already requested by _; cannot claim for _",
  "ASoC: _ DAI _ not registered",
  ": cannot find GPIO chip _, deferring",
  ": Direct firmware load for _ failed with error _",
  ": Added to deferred list",
  ": Retrying from deferred list",
  ": Removed from deferred list",
];

/** Matches a text that ends after some of a phrase's words, but not all. */
function unfinished(phrase: string): string {
  const words = phrase.split(" ").map((word) => word.replace(/[()]/g, "\\$&").replace(/^_/, "\\S+"));
  return words.slice(0, -1).reduceRight((rest, word) => `${word}(?: ${rest})?`);
}

const UNFINISHED = new RegExp(`(?:${PHRASES.map(unfinished).join("|")})$`);
const CORE_REASON = new RegExp(`^(?:${BUSES}): (?:probe deferral|supplier|wait)`);
const STARTS_A_MESSAGE = /^[^\s:]+ \S+: |^\S+: probe of |^probe of \S+ returned/;
/** A row of `devices_deferred`, or a code fence. */
const NO_CONTINUATION = /^\S+(?:\t| {2})|^`/;
/** Prose that ends in a colon. */
const INTRODUCTION = /^(?!.*(?:pending|ASoC|EPROBE_DEFER):)\S+ \S+ .*:$/;
const OPEN_REASON = /(?:pending:|^\S+\s) *[^\s:]+: (?!.*(?: not ready|wait for supplier \S+)$).*[^.)]$/;
/** A driver's line that stops where no sentence can. */
const DANGLING =
  /^\S+ \S+: .*\b(?:to|for|of|with|from|the|a|not|cannot|can't|unable|get|find|request|attach|register|enable|acquire|add|parse)$/i;
const TERMINAL_WIDTHS = [80, 132];
/** Mail programs wrap between these columns. */
const [NARROWEST, WIDEST] = [64, 100];
const MAIL_WIDTH = 78;
/** Words of somebody who goes on after a quoted line, or the start of a program's own. */
const PROSE = /^\S+: |\b(?:I|my|we|you|it|this|that|these|which|but|so|then)\b|[.?]$/;
const MAX_JOINED_LENGTH = 1024;

/** The messages that are worth mending hold one of these, and few other lines do. */
const KEYWORD =
  /probe|eferr|supplier|ignoring|bus: '|sync_state|already req|pctldev|GPIO chip|Direct firmware|EPROBE|ASoC|command line| symbol|version magic/;
const KEYWORD_FIRST = /^(?:probe |Linux version|Freeing unused|Run |(?:calling|initcall) +deferred_probe)/;

/** A quick test that spares most lines all that follows. */
export const hasKeyword = (text: string): boolean =>
  (text.includes(":") && KEYWORD.test(text)) || KEYWORD_FIRST.test(text);

/** Whether a line with no keyword in it could still be the start of a message that matters. */
export const mayBeFragment = ({ stamp, text }: Entry): boolean => stamp !== "none" || isRow(text);

/** The text of `held` with `next` added, if `next` is the rest of a line that was wrapped. */
export function rejoined(held: Entry, next: Entry, adjacent: boolean): string | undefined {
  const { text } = held;
  if (next.stamp !== "none" || held.end === "chopped" || text.length + next.text.length > MAX_JOINED_LENGTH)
    return undefined;
  // Most lines of a log with `initcall_debug`, and whole.
  if (text.endsWith(" usecs")) return undefined;
  // Its last word is also the first of `probe of`.
  if (text.endsWith(", deferring probe")) return undefined;
  if (CORE_REASON.test(next.text) && !/\s/.test(text.trimEnd())) return `${text.trimEnd()}\t${next.text}`;

  if (NO_CONTINUATION.test(next.text) || ELISION.test(next.text) || PROMPT.test(next.text)) return undefined;
  const fresh = STARTS_A_MESSAGE.test(next.text);
  if (fresh && next.text.endsWith(" usecs")) return undefined;
  const standsAlone = parseForm(next.text) !== undefined;
  if (fresh && standsAlone) return undefined;

  const spaced = `${text} ${next.text}`;
  const glued = text.replace(/=$/, "") + next.text;
  // A terminal of any width shows itself by a cut that only gluing mends.
  if (adjacent && !fresh && namesSupplier(glued) && !namesSupplier(text) && !namesSupplier(spaced))
    return glued;
  const cutMidWord = held.end === "torn" || TERMINAL_WIDTHS.includes(held.width) || /=$|\w-$/.test(text);
  if (UNFINISHED.test(text) && !INTRODUCTION.test(text)) {
    if (cutMidWord && !/^not ready/.test(next.text) && isWhole(glued)) return glued;
    if (goesOn(spaced) || (held.stamp === "none" && !fresh)) return spaced;
  }
  if (!adjacent) return undefined;
  if (!fresh && !cutMidWord && held.stamp !== "none" && DANGLING.test(text) && wouldNotFit(held, next))
    return spaced;
  if (parseForm(text) || isRow(text)) {
    // A line may be as wide as a terminal by chance, and only a stamp shows that the next is not a new one.
    const mayBeNew =
      held.end !== "torn" && held.stamp === "none" && (standsAlone || /^\S+: /.test(next.text));
    // A supplier's path ends its message, so no more than the rest of one word can follow.
    const isProse = /wait for supplier \S+$/.test(text) && /\S\s+\S/.test(next.text);
    if (cutMidWord && !fresh && !mayBeNew && !isProse) return glued;
    return OPEN_REASON.test(text) && !fresh && !standsAlone && wouldNotFit(held, next) ? spaced : undefined;
  }
  if (cutMidWord && goesOn(glued)) return glued;
  if (held.stamp === "none") return undefined;
  // Only the bus or the driver fitted on the first line.
  if (!text.includes(" ") && /^\S+: /.test(next.text)) return spaced;
  const mayBeRest = !fresh || !looksLikeDevice(next.text.split(/:? /)[1] ?? "");
  if (mayBeRest && hasDeferralCode(next.text) && wouldNotFit(held, next)) return spaced;
  if (!fresh && !standsAlone && isOpenEnded(held) && !PROSE.test(next.text) && wouldNotFit(held, next))
    return spaced;
  return standsAlone ? undefined : [spaced, glued].find(goesOn);
}

/** A driver's line, within a mail's width, that has neither an error nor a full stop at its end. */
const isOpenEnded = ({ text, width }: Entry): boolean =>
  width <= MAIL_WIDTH && /^\S+ \S+:(?: |$)/.test(text) && !/(?:[.)!]|-\d+)$/.test(text);

const goesOn = (text: string): boolean => UNFINISHED.test(text) || parseForm(text) !== undefined;

function isWhole(text: string): boolean {
  const statement = parseForm(text);
  return statement !== undefined && !(statement.kind === "pending" && statement.reason.kind === "driver");
}

function namesSupplier(text: string): boolean {
  const statement = parseForm(text);
  return statement?.kind === "pending" && /^(?:supplier|node)$/.test(statement.reason.kind);
}

const isRow = (text: string): boolean => /^(?!calling )\S+(?:\t| {2})/.test(text);

/** A driver's own words have no known end, so go by how wrapping works, and by how prose does not start. */
function wouldNotFit(held: Entry, next: Entry): boolean {
  const [word = ""] = next.text.split(" ", 1);
  if (/^[A-Z][a-z]/.test(word) || (word === next.text && looksLikeDevice(word))) return false;
  return held.width <= WIDEST && held.width + 1 + word.length > NARROWEST;
}

const LAST_WORD = "ready|pending|dependency|deferral";
/** A driver's name, after a space or hard against the end of one of the core's messages. */
const NEXT_DRIVER = String.raw`(?<=[\s)]|error -\d{1,10}| (?:${LAST_WORD}))(?!${LAST_WORD})[a-z][\w,.-]*`;
const MESSAGE_START = new RegExp(
  [
    String.raw`(?:(?:${BUSES})|${NEXT_DRIVER}) \S+: (?:deferred probe (?:pending|timeout)|probe with driver|Driver \S+ requests)`,
    `${NEXT_DRIVER}: probe of `,
    String.raw`(?<=(?:usecs|\d|${LAST_WORD}|\)) ?)probe of `,
  ].join("|"),
  "g",
);

/** Parts messages that ran together with no stamp between them. */
export function parted(text: string): string[] {
  if (!text.includes("probe ", text.indexOf("probe ") + 1)) return [text];
  const starts = [...text.matchAll(MESSAGE_START)].map(({ index }) => index);
  const cuts = [0, ...starts.filter((start) => hasKeyword(text.slice(0, start)))];
  return cuts.map((start, i) => text.slice(start, cuts[i + 1]).trim());
}

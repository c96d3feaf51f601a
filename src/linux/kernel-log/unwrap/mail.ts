import { fromBase64, isBase64 } from "../../../text/base64.js";
import { gunzipped, isGzip } from "../../../text/gzip.js";
import { peek } from "../../../text/input.js";
import { decodeText } from "../../../text/text.js";
import { startsLine } from "./anchors.js";
import { type Entry, entryOf, joiner, type Layer, linesOf, type Page } from "./page.js";

const QUOTE = /^(?:> ?)*/;
/** Quoted-printable's 76 columns, and room for a reply's quoting. */
const MAX_MAIL_WIDTH = 82;
const MAX_ENCODED_LENGTH = 32 << 20;
const MAX_JOINED_LENGTH = 1 << 20;

const quoteOf = (text: string) => QUOTE.exec(text)?.[0] ?? "";
const fitsMail = ({ lines }: Page) => lines.every(({ text }) => text.length <= MAX_MAIL_WIDTH);
const isSoftBreak = ({ text }: Entry) => /^(?:> ?)*(?=.{4,}[ |]).{72,75}=$/.test(text);

const decodeOctets = (octets: string) =>
  new TextDecoder().decode(Uint8Array.from(octets.slice(1).split("="), (hex) => Number.parseInt(hex, 16)));

/** Known by its header, or in a pasted body by its soft line breaks and escapes. */
export function quotedPrintable(): Layer {
  const join = joiner();
  let isOn = false;
  return (page) => {
    isOn ||=
      page.has("quoted-printable", /(?<=Encoding: *)/iy) ||
      (fitsMail(page) && (page.lines.some(isSoftBreak) || /\w=3D|\w=09(?:$|[\w-]+:)/m.test(page.text)));
    if (!isOn) return page;
    const joined = join(page, (open, { text }) => {
      if (!open.text.endsWith("=")) return false;
      if (open.text.length > MAX_JOINED_LENGTH) return false;
      const quote = quoteOf(open.text);
      open.text = open.text.slice(0, -1) + (text.startsWith(quote) ? text.slice(quote.length) : text);
      open.width = open.text.length;
      return true;
    });
    return joined.rewritten((text) => text.replace(/(?:=[0-9A-F]{2})+/g, decodeOctets));
  };
}

const flows = (text: string) => text.length > 40 && text.endsWith(" ") && !/\s$/.test(text.slice(-2, -1));

/** RFC 3676: a line that ends in a space goes on in the next. */
export function flowed(): Layer {
  const join = joiner();
  let isDeclared = false;
  let isOn = false;
  let deletesSpace = false;
  return (page) => {
    if (page.has("wed", /(?<=format="?flo)/iy)) {
      isDeclared = true;
      deletesSpace = /delsp="?yes/i.test(page.text);
    }
    if (!isOn && !isDeclared && fitsMail(page)) {
      const count = page.lines.filter(({ text }) => flows(text)).length;
      isOn = count > 2 && count < 0.6 * page.lines.length;
    }
    if (!isOn && !isDeclared) return page;
    return join(page, (open, { text }) => {
      const isOpen = isDeclared ? open.text.endsWith(" ") : flows(open.text);
      if (!isOpen || open.text.length > MAX_JOINED_LENGTH) return false;
      const quote = quoteOf(text);
      const rest = text.slice(quote.length);
      if (quote.trim() !== quoteOf(open.text).trim() || rest === "" || startsLine(rest)) return false;
      // A short line that ends in a space was not wrapped: it is a prompt, or a row without a reason.
      if (open.width + rest.trimStart().split(" ", 1).join().length < 60) return false;
      open.text = (deletesSpace ? open.text.slice(0, -1) : open.text) + rest;
      open.width = text.length;
      return true;
    });
  };
}

const MAILTO = /\[([^\s\]]{1,255})\]\(mailto:[^\s)]{1,255}\)| ?<mailto:[^\s>]{1,255}>/g;
/** Before a unit address, in a path or a name that is joined by colons, or in a prompt. */
const SPELT_AT =
  / at (?:(?<=(?:\w:|\/|supplier )[a-z][\w,.+-]{0,64} at )(?=[0-9a-f][0-9a-f,]{0,32}(?:[/:\s]|$))|(?=[0-9a-f]{1,16}:[a-z])|(?<=\broot at )(?=[\w.-]{1,64}:\S{0,200}#))/g;
const AT_SPELT_AT = new RegExp(SPELT_AT.source, "y");

/** `pwm@2000` looks like a mail address, so that mailers make a link of it, and archives spell it `pwm at 2000`. */
export const addresses = (): Layer => (page) => {
  if (page.text.includes("mailto:")) return page.rewritten((text) => text.replace(MAILTO, "$1"));
  const isSpelt = !page.has("@", /(?<=\w)@\w/y) && page.has(" at ", AT_SPELT_AT);
  return isSpelt ? page.rewritten((text) => text.replace(SPELT_AT, "@")) : page;
};

/** The text that a run of base64 lines holds, gzipped or not. Undefined if it holds anything else. */
function decoded(run: readonly Entry[]): string | undefined {
  const bytes = fromBase64(run.map(({ text }) => text.trim()).join(""));
  try {
    const text = decodeText(isGzip(bytes) ? gunzipped(peek("", bytes)).bytes(MAX_ENCODED_LENGTH) : bytes);
    const start = text.slice(0, 4096);
    return start.includes(" ") && start.replace(/[^\0\ufffd]/g, "").length < start.length / 20
      ? text
      : undefined;
  } catch {
    return undefined;
  }
}

/** A mail's body or attachment. Its lines are numbered by where the run of base64 starts. */
export function base64(): Layer {
  let run: Entry[] = [];
  let length = 0;
  let inBundle = false;
  const starts = ({ text }: Entry) => text.length >= 60 && text[0] !== "[" && isBase64(text.trim());

  function close(lines: Entry[]): void {
    const [first] = run;
    const text = first && decoded(run);
    if (first && text) for (const each of linesOf(text)) lines.push(entryOf(each, first.line));
    else for (const entry of run) lines.push(entry);
    [run, length] = [[], 0];
  }

  return (page) => {
    // A bundle's own base64 is its reader's business.
    inBundle ||= page.text.includes("|/") && page.has("@@ ", /@@ (?:devices|links)/y);
    if (run.length === 0 && (inBundle || !page.lines.some(starts))) return page;
    const lines: Entry[] = [];
    for (const entry of page.lines) {
      const isPart = run.length > 0 ? isBase64(entry.text.trim()) : starts(entry);
      if (isPart) {
        run.push(entry);
        length += entry.text.length;
      }
      if (run.length > 0 && (!isPart || length > MAX_ENCODED_LENGTH)) close(lines);
      if (!isPart) lines.push(entry);
    }
    if (page.isLast) close(lines);
    return page.with(lines);
  };
}
